// Closures that share a body keep their own captures, and errors find their handler through inlined calls.
import { opaque } from "./_opaque";

function adder(amount: i32): (x: i32) => i32 {
  return (x: i32): i32 => x + amount;
}
function compose(f: (x: i32) => i32, g: (x: i32) => i32): (x: i32) => i32 {
  return (x: i32): i32 => g(f(x) * 2);
}
function twice(f: (x: i32) => i32, x: i32): i32 {
  return f(f(x));
}
assert(twice(adder(1), 0) == 2 && twice(adder(opaque(10)), 0) == 20);
assert(compose(adder(1), compose(adder(2), adder(3)))(opaque(1)) == 15);

function sumAndCount(values: i32[]): i32 {
  let sum = 0, count = 0;
  values.forEach((value: i32): void => {
    sum += value;
    if (++count == 2) values.pop();
  });
  return sum * 10 + count;
}
assert(sumAndCount([1, 2, 3, 4]) == 63);

let steps = 0;
function step(value: i32): i32 {
  steps++;
  if (value < 0) throw new RangeError("negative");
  return value;
}
function pair(a: i32, b: i32): i32 {
  return step(a) + step(b);
}
function guarded(a: i32, b: i32): i32 {
  let result = -1;
  steps = 0;
  try {
    result = -2;
    result = pair(a, b);
  } catch (error) {
    result *= 100;
  } finally {
    steps += 10;
  }
  return result + steps;
}
assert(guarded(opaque(1), 2) == 15);
assert(guarded(opaque(-1), 2) == -189);
assert(guarded(1, opaque(-2)) == -188);
assert(pair(opaque(3), 4) == 7);

function firstFailure(values: i32[], count: i32): i32 {
  let i = 0;
  try {
    for (; i < count; i++) steps += values[i];
  } catch (error) {
    return i;
  }
  return -1;
}
assert(firstFailure([1, 2, 3], opaque(3)) == -1 && firstFailure([1, 2, 3], opaque(9)) == 3);
