// The runtime that never frees an object. It owns all memory from `__heap_base` on, and hands it out in order.

import {
  RUN_BYTES, blockBytes, checkedObjectBytes, checkedUnmanagedBytes, outOfMemory, run, unmanagedBytes, writeHeader
} from "./block";
import { TOTAL_OVERHEAD } from "./common";

/** The optimizer may read a field of an object before it knows the class, up to this far past the object. */
const READABLE_BYTES: u64 = 256;

/** Takes `bytes` at the cursor. They are zero if they lie below the run's limit. */
function take(bytes: usize): usize {
  let block = run.cursor;
  if (!block) block = run.limit = blockBytes(__heap_base);
  let needed = ((<u64>block + <u64>bytes + READABLE_BYTES) >> 16) + 1;
  let pages = <u64>memory.size();
  if (needed > pages) {
    let grown = memory.grow(<i32>max(needed - pages, pages)) >= 0 || memory.grow(<i32>(needed - pages)) >= 0;
    if (!grown) outOfMemory();
  }
  run.cursor = block + bytes;
  run.limit = max(run.limit, block + bytes);
  return block;
}

@global @noinline function __rt_allocate(size: usize, id: u32): usize {
  let bytes = checkedObjectBytes(size);
  let object = run.cursor;
  if (bytes <= run.limit - object) {
    run.cursor = object + bytes;
  } else {
    object = take(bytes);
    let room = (<u64>memory.size() << 16) - READABLE_BYTES - <u64>run.cursor;
    run.limit = run.cursor + <usize>min<u64>(room, RUN_BYTES);
    memory.fill(object - TOTAL_OVERHEAD, 0, run.limit - object);
  }
  return writeHeader(object, size, id);
}

/** The last object grows where it is. */
@global @noinline function __rt_extend(object: usize, oldBytes: usize, bytes: usize): bool {
  if (object + oldBytes != run.cursor) return false;
  memory.fill(take(bytes - oldBytes) - TOTAL_OVERHEAD, 0, bytes - oldBytes);
  return true;
}

@global @unsafe @noinline export function __alloc(size: usize): usize {
  let bytes = checkedUnmanagedBytes(size);
  let block = take(bytes);
  store<usize>(block - TOTAL_OVERHEAD, bytes);
  return block;
}

@global @unsafe @noinline export function __realloc(block: usize, size: usize): usize {
  if (block < __heap_base) return __alloc(size);
  let oldBytes = unmanagedBytes(block);
  if (checkedUnmanagedBytes(size) <= oldBytes) return block;
  // The last block grows where it is.
  __free(block);
  let moved = __alloc(size);
  if (moved != block) memory.copy(moved, block, oldBytes - TOTAL_OVERHEAD);
  return moved;
}

/** Gives back only the last block. */
@global @unsafe @noinline export function __free(block: usize): void {
  if (block >= __heap_base && block + unmanagedBytes(block) == run.cursor) run.cursor = run.limit = block;
}

/** Forgets every block and object. */
@global @unsafe @noinline export function __reset(): void {
  run.cursor = run.limit = 0;
}

@global @unsafe export function __pin(object: usize): usize {
  return object;
}

@global @unsafe export function __unpin(object: usize): void {}

@global @unsafe export function __collect(): void {}

@global @unsafe export function __visit(object: usize, cookie: u32): void {}
