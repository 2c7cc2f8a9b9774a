// An image filter. The weighted sum has an exact range, so it needs no test for overflow, and clamps to a level.
import { Random } from "../programs/_random";

const WIDTH = 512;
const HEIGHT = 256;
type Level = int<0..=255>;
type Image = StaticArray<Level>;

let random = new Random(1);
let mut picture = new StaticArray<Level>(WIDTH * HEIGHT);
for (let mut i = 0; i < WIDTH * HEIGHT; i++) picture[i] = random.below(256) as! Level;

@noinline function sharpen(source: Image, mut target: Image) {
  assert(source.length == WIDTH * HEIGHT && target.length == WIDTH * HEIGHT);
  for (let mut y = 1; y < HEIGHT - 1; y++) {
    for (let mut x = 1; x < WIDTH - 1; x++) {
      let at = y * WIDTH + x;
      let around = source[at - WIDTH] + source[at - 1] + source[at + 1] + source[at + WIDTH];
      target[at] = min(max((8 * source[at] - around) / 4, 0), 255);
    }
  }
}

export function run(n: i32): i32 {
  let target = new StaticArray<Level>(WIDTH * HEIGHT);
  let mut digest: i32 = 0;
  for (let mut round = 0; round < n * 300; round++) {
    sharpen(picture, target);
    digest = digest * 31 + target[WIDTH + round];
  }
  return digest;
}
