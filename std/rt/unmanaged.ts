// Blocks that the program frees itself. They share the heap with objects, and making one never collects.

import { checkedUnmanagedBytes, outOfMemory, unmanagedBytes } from "./block";
import { AL_MASK, AL_SIZE, TOTAL_OVERHEAD } from "./common";
import { UNMANAGED, USED, claim, claimAt, isSet, paint, space } from "./space";

// Small blocks that are freed wait in a list for their size, and still count as used in the map.
@inline const KEEPS_SPARES: bool = !ASC_SHRINK_LEVEL;
const LARGEST_SPARE: usize = 512;
const MOST_SPARE_BYTES: usize = 64 << 10;
/** The first spare block of each size. Each holds the next. */
const SPARES: usize = memory.data(<i32>((LARGEST_SPARE / AL_SIZE + 1) * sizeof<usize>()));
/** Added to the size in the header of a spare block. */
const IS_SPARE: usize = 1;
let spareBytes: usize = 0;

@inline function sparesOf(bytes: usize): usize {
  return SPARES + bytes / AL_SIZE * sizeof<usize>();
}

@noinline function releaseSpares(): void {
  for (let bytes = AL_SIZE; bytes <= LARGEST_SPARE; bytes += AL_SIZE) {
    for (let block = load<usize>(sparesOf(bytes)); block; block = load<usize>(block)) release(block, bytes);
    store<usize>(sparesOf(bytes), 0);
  }
  spareBytes = 0;
}

@inline function keep(block: usize, bytes: usize): usize {
  paint(UNMANAGED, block, bytes, true);
  store<usize>(block - TOTAL_OVERHEAD, bytes);
  return block;
}

function release(from: usize, bytes: usize): void {
  paint(USED, from, bytes, false);
  paint(UNMANAGED, from, bytes, false);
  space.freed += bytes;
}

function checkedBlockBytes(block: usize): usize {
  if (block & AL_MASK || block >= space.top || !isSet(UNMANAGED, block) || unmanagedBytes(block) & IS_SPARE) {
    __abort("Not a block from heap.alloc, or already freed");
  }
  return unmanagedBytes(block);
}

@global @unsafe @noinline export function __alloc(size: usize): usize {
  let bytes = checkedUnmanagedBytes(size);
  let block: usize;
  if (KEEPS_SPARES && bytes <= LARGEST_SPARE && (block = load<usize>(sparesOf(bytes)))) {
    store<usize>(sparesOf(bytes), load<usize>(block));
    store<usize>(block - TOTAL_OVERHEAD, bytes);
    spareBytes -= bytes;
    return block;
  }
  while (!(block = claim(bytes, bytes, true)) && KEEPS_SPARES && spareBytes) releaseSpares();
  if (!block) outOfMemory();
  return keep(block, bytes);
}

@global @unsafe @noinline export function __realloc(block: usize, size: usize): usize {
  if (block < __heap_base) return __alloc(size);
  let oldBytes = checkedBlockBytes(block), bytes = checkedUnmanagedBytes(size);
  if (bytes <= oldBytes) {
    release(block + bytes, oldBytes - bytes);
    return keep(block, bytes);
  }
  if (claimAt(block + oldBytes, bytes - oldBytes)) return keep(block, bytes);
  let moved = __alloc(size);
  memory.copy(moved, block, oldBytes - TOTAL_OVERHEAD);
  release(block, oldBytes);
  return moved;
}

@global @unsafe @noinline export function __free(block: usize): void {
  if (block < __heap_base) return;
  let bytes = checkedBlockBytes(block);
  if (!KEEPS_SPARES || bytes > LARGEST_SPARE) return release(block, bytes);
  store<usize>(block, load<usize>(sparesOf(bytes)));
  store<usize>(block - TOTAL_OVERHEAD, bytes + IS_SPARE);
  store<usize>(sparesOf(bytes), block);
  if ((spareBytes += bytes) > MOST_SPARE_BYTES) releaseSpares();
}
