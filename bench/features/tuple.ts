// A function that returns a tuple, against the same arithmetic in place.
import { randomValues } from "./_values";

const values = randomValues();

function order(a: i32, b: i32): [i32, i32] {
  return a < b ? [a, b] : [b, a];
}

export function run(n: i32): i32 {
  let sum = 0;
  for (let round = 0; round < n * 1000; round++) {
    for (let i = 0; i < values.length; i++) {
      const [low, high] = order(values[i], round & 1023);
      sum = sum * 31 + (low ^ (2 * high));
    }
  }
  return sum;
}

export function baseline(n: i32): i32 {
  let sum = 0;
  for (let round = 0; round < n * 1000; round++) {
    for (let i = 0; i < values.length; i++) {
      const low = min(values[i], round & 1023);
      const high = max(values[i], round & 1023);
      sum = sum * 31 + (low ^ (2 * high));
    }
  }
  return sum;
}
