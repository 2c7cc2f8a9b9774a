// `heap.alloc` beside objects, and beside pages that the program grows for itself.
import { churn, megabytes } from "./_garbage";

function holds(block: usize, size: usize, byte: u8): bool {
  for (let at: usize = 0; at < size; at += 1 + (at >> 3)) if (load<u8>(block + at) != byte) return false;
  return !size || load<u8>(block + size - 1) == byte;
}

const SLOTS = 200;
const blocks = new StaticArray<usize>(SLOTS), sizes = new StaticArray<usize>(SLOTS);
const pages = new Array<usize>();
let state: u32 = 7;

function random(below: u32): i32 {
  state = state * 1664525 + 1013904223;
  return <i32>((state >>> 8) % below);
}

for (let step = 0; step < (ASC_GC_STRESS ? 3000 : 30000); step++) {
  const slot = random(SLOTS), size = <usize>random(2 << random(16));
  let block = blocks[slot];
  assert(holds(block, sizes[slot], <u8>slot));
  if (block && random(2)) {
    block = heap.realloc(block, size);
    assert(holds(block, min(size, sizes[slot]), <u8>slot));
  } else {
    heap.free(block);
    block = heap.alloc(size);
  }
  assert(block % 16 == 0);
  memory.fill(block, <u8>slot, size);
  blocks[slot] = block;
  sizes[slot] = size;
  new Uint8Array(random(2000)).fill(0xff);
  if (step % 1000 == 500) {
    const page = <usize>memory.grow(1) << 16;
    memory.fill(page, 0x5a, 1 << 16);
    pages.push(page);
    churn();
  }
}
for (let i = 0; i < pages.length; i++) assert(holds(pages[i], 1 << 16, 0x5a));
// About 130 MB went through the blocks.
assert(megabytes() < 24);
