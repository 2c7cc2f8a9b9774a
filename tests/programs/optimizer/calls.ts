// Inlining, specializing and devirtualizing keep each call's target, order and effects.
import { opaque } from "./_opaque";

class Shape {
  sides(): i32 { return 0; }
  describe(): i32 { return this.sides() * 10; }
}
class Triangle extends Shape {
  sides(): i32 { return 3; }
}
class Square extends Shape {
  sides(): i32 { return 4; }
  describe(): i32 { return super.describe() + 1; }
}
class Tile extends Square {}

function make(kind: i32): Shape {
  if (kind == 0) return new Shape();
  if (kind == 1) return new Triangle();
  return kind == 2 ? new Square() : new Tile();
}
const described = [0, 30, 41, 41];
for (let kind = 0; kind < 4; kind++) assert(make(opaque(kind)).describe() == described[kind]);
assert(make(0).describe() == 0 && make(1).describe() == 30 && make(3).describe() == 41);
assert(make(3) instanceof Square && !(make(opaque(1)) instanceof Square));

function double(x: i32): i32 { return x * 2; }
function negate(x: i32): i32 { return -x; }

// The callbacks change places at each level of the recursion.
function alternate(f: (x: i32) => i32, g: (x: i32) => i32, x: i32, times: i32): i32 {
  return times == 0 ? x : alternate(g, f, f(x), times - 1);
}
assert(alternate(double, negate, 3, opaque(3)) == -12);
assert(alternate(negate, double, 3, opaque(3)) == 6);

function reassigned(f: (x: i32) => i32, x: i32): i32 {
  for (let i = 0; i < 2; i++) {
    x = f(x);
    f = negate;
  }
  return x;
}
assert(reassigned(double, 5) == -10);

function isDouble(f: (x: i32) => i32): bool {
  return f(1) == 2 && f == double;
}
assert(isDouble(double) && !isDouble(negate) && !isDouble((x: i32): i32 => x + 1));
assert(call_indirect<i32>(double.index, 21) == 42);

// An argument that the callee ignores is still evaluated, in its turn.
let log = 0;
function note(digit: i32): i32 {
  log = log * 10 + digit;
  return digit;
}
function second(ignored: i32, used: i32, alsoIgnored: i32): i32 {
  return used;
}
assert(second(note(1), note(2), note(3)) == 2 && log == 123);

function fibonacci(n: i32): i32 {
  return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2);
}
assert(fibonacci(opaque(20)) == 6765);

// Two objects with equal fields stay two objects.
function fresh(): Shape {
  return new Triangle();
}
const first = fresh();
assert(first != fresh() && first == first);
