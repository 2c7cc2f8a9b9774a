// The twin of histogram.x.
import { Random } from "../programs/_random";

const random = new Random(1);
const pixels: u8[] = [];
for (let i = 0; i < 100000; i++) pixels.push(<u8>random.below(256));

// @ts-ignore: decorator
@noinline function histogram(image: u8[]): StaticArray<u32> {
  const counts = new StaticArray<u32>(256);
  for (const level of image) counts[level]++;
  return counts;
}

export function run(n: i32): i32 {
  let digest: u32 = 0;
  for (let round = 0; round < n * 500; round++) {
    for (const count of histogram(pixels)) digest = digest * 31 + count;
  }
  return <i32>digest;
}

export function baseline(n: i32): i32 {
  return run(n);
}
