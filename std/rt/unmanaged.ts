// Blocks that the program frees itself. They share the heap with objects, and making one never collects.

import { checkedUnmanagedBytes, outOfMemory, unmanagedBytes } from "./block";
import { AL_MASK, TOTAL_OVERHEAD } from "./common";
import { UNMANAGED, USED, claim, find, isSet, paint, space } from "./space";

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
  if (block & AL_MASK || block >= space.top || !isSet(UNMANAGED, block)) {
    abort("Not a block from heap.alloc, or already freed");
    unreachable();
  }
  return unmanagedBytes(block);
}

@global @unsafe @noinline export function __alloc(size: usize): usize {
  let bytes = checkedUnmanagedBytes(size);
  let block = claim(bytes, bytes);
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
  if (bytes <= space.top - block && find(USED, block + oldBytes, block + bytes, true) == block + bytes) {
    paint(USED, block, bytes, true);
    return keep(block, bytes);
  }
  let moved = __alloc(size);
  memory.copy(moved, block, oldBytes - TOTAL_OVERHEAD);
  release(block, oldBytes);
  return moved;
}

@global @unsafe @noinline export function __free(block: usize): void {
  if (block >= __heap_base) release(block, checkedBlockBytes(block));
}
