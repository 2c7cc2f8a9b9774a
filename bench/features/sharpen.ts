// The twin of sharpen.x.
import { Random } from "../programs/_random";

const WIDTH = 512;
const HEIGHT = 256;
type Image = StaticArray<u8>;

const random = new Random(1);
const picture = new StaticArray<u8>(WIDTH * HEIGHT);
for (let i = 0; i < WIDTH * HEIGHT; i++) picture[i] = <u8>random.below(256);

// @ts-ignore: decorator
@noinline function sharpen(source: Image, target: Image): void {
  assert(source.length == WIDTH * HEIGHT && target.length == WIDTH * HEIGHT);
  for (let y = 1; y < HEIGHT - 1; y++) {
    for (let x = 1; x < WIDTH - 1; x++) {
      const at = y * WIDTH + x;
      const around = <i32>source[at - WIDTH] + source[at - 1] + source[at + 1] + source[at + WIDTH];
      target[at] = <u8>min(max((8 * <i32>source[at] - around) / 4, 0), 255);
    }
  }
}

export function run(n: i32): i32 {
  const target = new StaticArray<u8>(WIDTH * HEIGHT);
  let digest = 0;
  for (let round = 0; round < n * 300; round++) {
    sharpen(picture, target);
    digest = digest * 31 + target[WIDTH + round];
  }
  return digest;
}

export function baseline(n: i32): i32 {
  return run(n);
}
