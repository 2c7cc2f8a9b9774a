// Image filters: a 3x3 Gaussian blur and Sobel edge detection on a greyscale image.
import { mix, Random } from "./_random";

class Image {
  pixels: Uint8Array;

  constructor(public width: i32, public height: i32) {
    this.pixels = new Uint8Array(width * height);
  }

  get(x: i32, y: i32): i32 {
    return this.pixels[y * this.width + x];
  }

  set(x: i32, y: i32, value: i32): void {
    this.pixels[y * this.width + x] = value;
  }
}

function blur(source: Image, target: Image): void {
  for (let y = 1; y < source.height - 1; y++) {
    for (let x = 1; x < source.width - 1; x++) {
      const above = source.get(x - 1, y - 1) + 2 * source.get(x, y - 1) + source.get(x + 1, y - 1);
      const level = source.get(x - 1, y) + 2 * source.get(x, y) + source.get(x + 1, y);
      const below = source.get(x - 1, y + 1) + 2 * source.get(x, y + 1) + source.get(x + 1, y + 1);
      target.set(x, y, (above + 2 * level + below + 8) >> 4);
    }
  }
}

function sobel(source: Image, target: Image): void {
  const w = source.width;
  const input = source.pixels;
  const output = target.pixels;
  for (let y = 1; y < source.height - 1; y++) {
    for (let x = 1; x < w - 1; x++) {
      const i = y * w + x;
      const left = <i32>input[i - w - 1] + 2 * <i32>input[i - 1] + <i32>input[i + w - 1];
      const right = <i32>input[i - w + 1] + 2 * <i32>input[i + 1] + <i32>input[i + w + 1];
      const top = <i32>input[i - w - 1] + 2 * <i32>input[i - w] + <i32>input[i - w + 1];
      const bottom = <i32>input[i + w - 1] + 2 * <i32>input[i + w] + <i32>input[i + w + 1];
      output[i] = min(abs(right - left) + abs(bottom - top), 255);
    }
  }
}

export function run(n: i32): i32 {
  const random = new Random(1);
  const width = 640 + n;
  const image = new Image(width, 480);
  const smooth = new Image(width, 480);
  for (let i = 0; i < image.pixels.length; i++) image.pixels[i] = random.below(256);
  for (let pass = 0; pass < n * 12; pass++) {
    blur(image, smooth);
    sobel(smooth, image);
  }
  let checksum = 0;
  for (let i = 0; i < image.pixels.length; i++) checksum = mix(checksum, image.pixels[i]);
  return checksum;
}
