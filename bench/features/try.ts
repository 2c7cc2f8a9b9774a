// A `try` around each call of a function that could throw and does not, against a function that aborts instead.
import { randomValues } from "./_values";

const values = randomValues();

function scaleOrThrow(value: i32, factor: i32): i32 {
  if (value >= 1000) throw new RangeError("too large");
  return value * factor;
}

function scaleOrAbort(value: i32, factor: i32): i32 {
  assert(value < 1000, "too large");
  return value * factor;
}

export function run(n: i32): i32 {
  let sum = 0;
  for (let round = 0; round < n * 1000; round++) {
    for (let i = 0; i < values.length; i++) {
      try {
        sum = sum * 31 + scaleOrThrow(values[i], round);
      } catch {
        sum = 0;
      }
    }
  }
  return sum;
}

export function baseline(n: i32): i32 {
  let sum = 0;
  for (let round = 0; round < n * 1000; round++) {
    for (let i = 0; i < values.length; i++) sum = sum * 31 + scaleOrAbort(values[i], round);
  }
  return sum;
}
