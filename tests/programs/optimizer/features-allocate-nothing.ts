// flags: -O3 --runtime stub
// no stress
// `for…of`, closures that do not escape, tuples and `try` make no objects. This runtime frees none, so any would show.
import { opaque } from "./_opaque";

const values: i32[] = [];
for (let i = 0; i < opaque(100); i++) values.push(i);

function allocatedBy(work: (round: i32) => i32, expected: i32): usize {
  const before = heap.alloc(16), step = heap.alloc(16) - before;
  assert(work(opaque(2)) == expected);
  return heap.alloc(16) - before - 2 * step;
}

function order(a: i32, b: i32): [i32, i32] {
  return a < b ? [a, b] : [b, a];
}

function checked(value: i32): i32 {
  if (value < 0) throw new RangeError("negative");
  return value;
}

assert(allocatedBy((round) => {
  let sum = 0;
  for (const value of values) sum += value * round;
  return sum;
}, 9900) == 0);

assert(allocatedBy((round) => {
  let sum = 0;
  values.forEach((value) => { sum += value * round; });
  return sum;
}, 9900) == 0);

assert(allocatedBy((round) => {
  let sum = 0;
  for (let i = 0; i < values.length; i++) {
    const [low, high] = order(values[i], round);
    sum += high - low;
  }
  return sum;
}, 3 + 97 * 98 / 2) == 0);

assert(allocatedBy((round) => {
  try {
    return checked(round);
  } catch {
    return 0;
  }
}, 2) == 0);

// `map` makes its result, and no more.
const byHand = allocatedBy((round) => {
  const scaled = new Array<i32>(values.length);
  for (let i = 0; i < values.length; i++) scaled[i] = values[i] * round;
  return scaled[round];
}, 4);
assert(byHand >= 400 && allocatedBy((round) => values.map((value) => value * round)[round], 4) <= byHand);
