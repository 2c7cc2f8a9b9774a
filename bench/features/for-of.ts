// `for…of` over an array, against an indexed loop.
import { randomValues } from "./_values";

const values = randomValues();

export function run(n: i32): i32 {
  let sum = 0;
  for (let round = 0; round < n * 10000; round++) {
    for (const value of values) sum += value ^ round;
  }
  return sum;
}

export function baseline(n: i32): i32 {
  let sum = 0;
  for (let round = 0; round < n * 10000; round++) {
    for (let i = 0; i < values.length; i++) sum += values[i] ^ round;
  }
  return sum;
}
