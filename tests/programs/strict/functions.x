// Function types, their qualifiers, and results.

function scale(n: int, (by) k: float = 1.0, (plus) offset: float = k): float { return n * k + offset; }
function pad(text: string, width: int = 3, (with) filler: string): string { return text.padStart(width, filler); }
assert(scale(2) == 3.0 && scale(2, by: 2.0) == 6.0 && scale(2, plus: 0.5) == 2.5 && scale(2, plus: 1, by: 3) == 7.0);
assert(pad("a", with: "-") == "--a" && pad("a", 2, with: "+") == "+a");

let named: (int, (by) float) -> float = scale;
let plain: int -> float = scale;
let lambda: (int, (by) float) -> float = (n, (by) k) => n / k;
let alias = scale;
assert(named(2, by: 2.0) == 6.0 && plain(4) == 5.0 && lambda(3, by: 2.0) == 1.5 && alias(1, plus: 2.0) == 3.0);

// Parameters are contravariant, results covariant, and further parameters need defaults.
function halve(n: float, times: int = 1): int<0..=1> { return n / 2 / times > 1.0 ? 1 : 0; }
let narrower: int<0..=9> -> float? = halve;
let curried: int -> int -> int = (a) => (b) => a - b;
function twice<T>(f: T -> T, x: T): T { return f(f(x)); }
function double(n: int): int { return n * 2; }
assert(narrower(3) == 1.0 && curried(5)(3) == 2 && twice((n) => n * 3, 2) == 18 && [1, 2].map(double)[1] == 4);

// A first parameter `this` makes a method.
type Square { side: float }
function area(this: Square): float { return this.side ** 2; }
let perimeter: (this: Square, float) -> float = function (this: Square, extra: float): float { return this.side * 4 + extra; };
assert(Square(side: 3.0).area() == 9.0 && Square(side: 1.0).perimeter(0.5) == 4.5 && area(Square(side: 2.0)) == 4.0);

// Qualifiers.
function counter(): () mut -> int { let mut n = 0; return () => ++n; }
function runOnce(f: () once -> int): int { return f(); }
function choose(first: bool, f: () once -> int): int { if (first) return f() + 1; return runOnce(f); }
function total(values: int[]): int { let mut sum = 0; values.forEach((value) => { sum += value; }); return sum; }
function callPlain(f: impl Functor): int { return f(); }
function callMut(f: impl FunctorMut): int { return f() + f(); }
function callOnce(f: impl FunctorOnce): int { return f(); }
let next = counter();
assert(next() == 1 && next() == 2 && runOnce(next) == 3 && choose(true, () => 5) == 6 && total([1, 2, 3]) == 6);
assert(callPlain(() => 1) == 1 && callMut(counter()) == 3 && callOnce(() => 2) == 2);

unsafe function raw(): int { return 1; }
unsafe function alsoRaw(f: () unsafe -> int): int { return f() + raw(); }
let dangerous: () unsafe -> int = () => 2;
type Task = () async -> int;
let pending: Task? = nil;
assert(pending == nil);

// Results.
type Empty { }
type NotADigit { found: char }
impl Empty : ErrorCode { }
impl NotADigit : ErrorCode { }

function digit(c: char): int<0..=9> !! NotADigit {
  let value = (c as int) - 48;
  if (value < 0 || value > 9) throw NotADigit(found: c);
  return value;
}
function parse(text: string) throw(Empty | NotADigit) -> int {
  if (text.length == 0) throw Empty();
  let mut value = 0;
  for (let c of text) value = value * 10 + try digit(c);
  return value;
}
function validate(text: string): void !! Empty | NotADigit { try parse(text); }
function inferred(c: char) { return (try digit(c)) + 1; }
function explain(text: string): string {
  let result = parse(text);
  if (result is NotADigit) return `bad ${result.found}`;
  if (result is Empty) return "empty";
  return `${result + 1}`;
}
let parser: string throw(Empty | NotADigit) -> int = parse;
let succeeded: int !! Empty = 3;
assert((parser("42") ?? -1) == 42 && (parse("4x") ?? -1) == -1 && parse("7")! == 7 && succeeded == 3 && succeeded is int);
assert(explain("") == "empty" && explain("1é") == "bad é" && explain("9") == "10");
assert(validate("") is Empty && !(validate("1") is Empty | NotADigit) && inferred('8') == 9 && inferred('x') is NotADigit);
