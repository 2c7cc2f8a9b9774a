// Opaque types, traits, `self`, `impl` and `dyn`.

trait T { }
type A { }
type B { }
impl A : T { }
impl B : T { }

let x: impl T = A();
let mut y: impl T = B();
let stillA: A = x;
y = B { };
let boxed: dyn T = A { };
let mut other: dyn T = B { };
assert(other is B);
other = boxed;
assert(other is A && !(other is B));

trait Named { function name(this): string; }
trait Shape : Named {
  function area(this): float;
  function unit(): self;
  function scaled(this, (by) k: float = 2.0): self;
  function describe(this): string { return `${this.name()} of ${this.area()}`; }
}
type Square { side: float }
type Circle { radius: float }
impl Square : Named { function name(this): string { return "square"; } }
impl Circle : Named { function name(this): string { return "circle"; } }
impl Square : Shape {
  function area(this): float { return this.side * this.side; }
  function unit(): self { return self(side: 1.0); }
  function scaled(this, (by) k: float = 2.0): self { return Square(side: this.side * k); }
}
impl Circle : Shape {
  function area(this): float { return 3.0 * this.radius * this.radius; }
  function unit(): self { return Circle(radius: 1.0); }
  function scaled(this, (by) k: float = 2.0): self { return self { radius: this.radius * k }; }
  function describe(this): string { return "round"; }
}
impl Square {
  function of(side: float): self { return Square(side: side); }
  function grow(mut this, amount: float) { this.side += amount; }
  function covers(this, other: self): bool { return this.side >= other.side; }
}

function areaOf(shape: impl Shape): float { return shape.area(); }
function unitArea<S: Shape>(): float { return S.unit().area(); }
function make(): impl Shape { return Square.of(2.0); }
function anything(value: impl _): impl _ { return value; }
let mut square = make();
square.grow(1.0);
assert(square.side == 3.0 && square.covers(Square.unit()) && areaOf(Circle(radius: 1.0)) == 3.0 && unitArea<Circle>() == 3.0);
assert(anything("a") == "a" && square.describe() == "square of 9.0");

let shapes: (dyn Shape)[] = [square, Circle(radius: 2.0)];
let named: dyn Named = shapes[1];
let inferred: dyn _ = square;
assert(shapes[0].scaled(by: 3.0).area() == 81.0 && shapes[1].scaled().area() == 48.0 && shapes[1].describe() == "round");
assert(named.name() == "circle" && (named as? Circle)?.radius == 2.0 && (named as? Square) == nil && inferred.side == 3.0);
assert(areaOf(shapes[0]) == 9.0 && named is Shape);

function classify(value: dyn): string {
  if (value is int<0..=9>) return `digit ${value}`;
  if (value is int) return "integer";
  if (value is string) return value;
  if (value is Named) return value.name();
  return "other";
}
assert(classify(7) == "digit 7" && classify(70) == "integer" && classify("s") == "s" && classify(square) == "square");
assert(classify(1.5) == "other" && classify(()) == "other");

impl Square : T { }
function both(value: dyn T & Named): string { let one: dyn T = value; return one is Square ? value.name() : ""; }
function either(value: Square | Circle): float { return value.area(); }
assert(both(square) == "square" && either(Circle(radius: 1.0)) == 3.0);

// Any type can have methods and traits, and a subtype has those of its supertypes.
impl int { function isEven(this): bool { return this % 2 == 0; } }
impl string : Named { function name(this): string { return this; } }
type Box<V> { value: V }
impl<V: Named> Box<V> : Named { function name(this): string { return `box of ${this.value.name()}`; } }
trait Source<V> { function next(mut this): V?; }
type Countdown { from: int }
impl Countdown : Source<int> { function next(mut this): int? { return this.from > 0 ? this.from-- : nil; } }
function drain(mut source: dyn Source<int>): int {
  let mut sum = 0;
  for (let mut item = source.next(); item != nil; item = source.next()) sum += item;
  return sum;
}
let nestedBox: dyn Named = Box(value: Box(value: "tea"));
assert((4).isEven() && nestedBox.name() == "box of box of tea" && drain(Countdown(from: 4)) == 10);

// A condition.
type Stack { size: int }
impl Stack : Condition { function cond(this): bool { return this.size > 0; } }
let mut stack = Stack(size: 3);
let mut rounds = 0;
while (stack) { stack.size--; rounds++; }
assert(rounds == 3 && !stack && (Stack(size: 1) && true ? 1 : 2) == 1);

// Opaque types.
type Id = class int;
type Meters = class float;
type Tile = class Square;
type Celsius = class float;
impl Tile { function edge(this): float { return this.side; } }
impl Celsius { function as(this): float { return (this as float) + 273.0; } }
let i = 0;
let k: Id = i as Id;
let length = (2.0 as Meters) + (0.5 as Meters);
let stillMeters: Meters = -length;
let mut tile = Square(side: 2.0) as Tile;
tile.grow(1.0);
let larger: Tile = tile.scaled();
let asShape: dyn Shape = tile;
let kelvin: float = 27.0 as Celsius;
assert(k as int == 0 && k.isEven() && length as float == 2.5 && stillMeters < length);
assert(tile.edge() == 3.0 && larger.covers(tile) && asShape.area() == 9.0 && asShape is Tile && areaOf(larger) == 36.0);
assert((tile as Square).side == 3.0 && kelvin == 300.0);
