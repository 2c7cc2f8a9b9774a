// Optionals, arrays, dictionaries, structs, unions and references.

// Optionals keep each level.
function depth(value: int??): int {
  if (value == nil) return 0;
  if (value == nil) return 1;
  return value + 2;
}
let inner: int? = nil;
assert(depth(nil) == 0 && depth(some nil) == 1 && depth(inner) == 1 && depth(some some 3) == 5 && depth(4) == 6);
let name: string? = "asx";
let nested: string?? = some nil;
assert(name!.length == 3 && name?.length == 3 && (inner ?? 9) == 9 && nested != nil && nested! == nil);
let mut cached: int? = nil;
cached ??= 4;
cached ??= 5;
assert(cached == 4 && `${inner} ${cached}` == "nil 4");

// Arrays and dictionaries are covariant, and converting copies.
let mut bytes: u8[] = [1, 2, 3];
let mut widened: float[] = bytes;
let mut alias: u8[] = bytes;
widened[0] = 0.5;
alias[1] = 9;
assert(bytes[0] == 1 && bytes[1] == 9 && widened[1] == 2.0);
let mut grown = [1, 2];
grown.push(1000);
let empty: string[] = [];
assert(grown.map((n) => n * 2).reduce((a, b) => a + b, 0) == 2006 && empty.length == 0 && grown.indexOf(1000) == 2);
let mut words = ["pear", "apple"];
assert(words.sort().join("+") == "apple+pear" && words.includes("pear") && [...grown, 4].length == 4);
let holes: (string?)[] = ["a", nil];
assert(holes[1] == nil && [1, "two"][1] is string);

let mut stock: int[string] = [:];
stock["bolt"] = 3;
stock["bo" + words[0].slice(3, 4) + "t"]! += 1;
let prices: float[String] = stock;
let names = [1: "one", 2: "two"];
assert(stock["bolt"] == 4 && stock["nut"] == nil && prices["bolt"] == 4.0 && names[2] == "two" && names[3] == nil);
let maybes: (int?)[char] = ['a': nil];
assert(maybes['a'] != nil && maybes['b'] == nil);
let mut grid: string[(int, int)] = [(0, 1): "north"];
grid[(1, 0)] = "east";
let mut steps = 0;
for (let [key, value] of grid) steps += key.0 + value.length;
assert(grid[(0, 1)] == "north" && grid[(1, 1)] == nil && steps == 10);

// Structs are values.
type Record = (int, float, name: string = "", mut n: int);
let record: Record = (1, 2.0, n: 3);
record.n += 1;
let mut changed = record;
changed.0 = 7;
assert(record.0 == 1 && record.1 == 2.0 && record.name == "" && record.n == 4 && changed.0 == 7 && changed != record);
let one: (int,) = (1,);
let fewer: (float, label: string = "none") = record;
let [first, second] = record;
assert(one.0 == 1 && fewer.0 == 1.0 && fewer.label == "none" && first == 1 && second == 2.0);
assert(`${record}` == "(1, 2.0, name: , n: 4)");

type Point { x: float, y: float = 0.0 }
type Segment { from: Point, to: Point? = nil }
type Pair<A, B> { left: A, right: B }
type Tree { value: int, children: Tree[] = [] }
type List { head: int, tail: List&? = nil }
let mut segments = [Segment(from: Point(x: 1.0)), Segment { from: Point { x: 2.0, y: 3.0 }, to: Point(x: 4.0) }];
segments[0].from.y = 5.0;
segments[1].to!.x += 1.0;
assert(segments[0].from == Point(x: 1.0, y: 5.0) && segments[0].to?.x == nil && segments[1].to?.x == 5.0);
function swap<A, B>(pair: Pair<A, B>): Pair<B, A> { return Pair(left: pair.right, right: pair.left); }
function sum(tree: Tree): int { return tree.children.reduce((all, child) => all + sum(child), tree.value); }
function length(list: List): int { return list.tail != nil ? 1 + length(*list.tail) : 1; }
assert(swap(Pair(left: 1, right: "r")).left == "r" && sum(Tree(value: 1, children: [Tree(value: 2), Tree(value: 3)])) == 6);
assert(length(List(head: 1, tail: &List(head: 2))) == 2);
function moved(mut point: Point?): float {
  if (point == nil) return 0.0;
  point.x += 1.0;
  return point.x + point.y;
}
assert(moved(Point(x: 1.0, y: 2.0)) == 4.0);

// Unions and intersections.
function size(value: int | float | string | Point | bool[]): float {
  if (value is int) return -value;
  if (value is float) return value;
  if (value is Point) return value.x;
  return value.length;
}
assert(size(2) == -2.0 && size(2.5) == 2.5 && size("abc") == 3.0 && size(Point(x: 9.0)) == 9.0 && size([true]) == 1.0);
type Shape = (kind: 'circle, radius: float) | (kind: 'square, side: float);
function extent(shape: Shape): float { return shape.kind == 'circle ? shape.radius * 2 : shape.side; }
assert(extent((kind: 'circle, radius: 2.0)) == 4.0 && extent((kind: 'square, side: 3.0)) == 3.0);
let overlap: int<0..=10> & int<5..=20> = 7;
let low: int<0..=10> = overlap;
let both: (a: int) & (b: string) = (a: low, b: "b");
let onlyB: (b: string) = both;
let mixed: int | string = onlyB.b;
assert(both.a == 7 && (mixed as? int) == nil && mixed as! string == "b" && mixed == "b");

// References.
function increment(n: int mut&) { *n += 1; }
function read(n: int&): int { return *n; }
function exchange<T>(a: T mut&, b: T mut&) { let held = *a; *a = *b; *b = held; }
function escape(): int mut& { let mut local = 41; return &mut local; }
function borrow(): int {
  let mut count = 0;
  let mut pair = (1, 2);
  let view = &count;
  increment(&mut count);
  increment(&mut pair.1);
  exchange(&mut count, &mut pair.1);
  return *view * 10 + pair.1;
}
let escaped = escape();
increment(escaped);
increment(&mut grown[0]);
increment(&mut steps);
let point = &mut segments[0].from;
point.x = 8.0;
assert(borrow() == 31 && read(escaped) == 42 && *escape() == 41 && read(&low) == 7 && grown[0] == 2 && steps == 11);
assert(segments[0].from.x == 8.0);
