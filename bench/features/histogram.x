// A histogram of levels. The type of a level proves that it indexes the 256 counts.
import { Random } from "../programs/_random";

type Level = int<0..=255>;

let random = new Random(1);
let mut pixels: Level[] = [];
for (let mut i = 0; i < 100000; i++) pixels.push(random.below(256) as! Level);

@noinline function histogram(image: Level[]): StaticArray<u32> {
  let mut counts = new StaticArray<u32>(256);
  for (let level of image) counts[level]++;
  return counts;
}

export function run(n: i32): i32 {
  let mut digest: u32 = 0;
  for (let mut round = 0; round < n * 500; round++) {
    for (let count of histogram(pixels)) digest = digest * 31 + count;
  }
  return digest as i32;
}
