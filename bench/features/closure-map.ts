// A closure passed to `map`, against a loop that fills a new array. Both allocate the result.
import { randomValues } from "./_values";

const values = randomValues();

export function run(n: i32): i32 {
  let sum = 0;
  for (let round = 0; round < n * 3000; round++) sum += values.map((value) => value * round)[round % values.length];
  return sum;
}

export function baseline(n: i32): i32 {
  let sum = 0;
  for (let round = 0; round < n * 3000; round++) {
    const scaled = new Array<i32>(values.length);
    for (let i = 0; i < values.length; i++) scaled[i] = values[i] * round;
    sum += scaled[round % values.length];
  }
  return sum;
}
