// Raw memory: Conway's Game of Life with `load` and `store`, on a board with a dead border.
import { mix, Random } from "./_random";

function step(from: usize, to: usize, width: i32, height: i32): void {
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1; x < width - 1; x++) {
      const cell = from + y * width + x;
      const above = cell - width;
      const below = cell + width;
      const neighbours =
        load<u8>(above - 1) + load<u8>(above) + load<u8>(above + 1) +
        load<u8>(cell - 1) + load<u8>(cell + 1) +
        load<u8>(below - 1) + load<u8>(below) + load<u8>(below + 1);
      store<u8>(to + y * width + x, (neighbours | load<u8>(cell)) == 3 ? 1 : 0);
    }
  }
}

export function run(n: i32): i32 {
  const random = new Random(14);
  const width = 509 + n;
  const height = 512;
  const cells = width * height;
  const boards = heap.alloc(2 * cells);
  memory.fill(boards, 0, 2 * cells);
  for (let y = 1; y < height - 1; y++) {
    for (let x = 1; x < width - 1; x++) store<u8>(boards + y * width + x, random.below(2));
  }
  for (let generation = 0; generation < n * 100; generation++) {
    step(boards, boards + cells, width, height);
    step(boards + cells, boards, width, height);
  }
  let checksum = 0;
  for (let i = 0; i < cells; i++) checksum = mix(checksum, load<u8>(boards + i));
  heap.free(boards);
  return checksum;
}
