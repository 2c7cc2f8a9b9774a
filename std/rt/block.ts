// What all three runtimes share: the shape of a block, the run that objects are cut from, and resizing.
//
// A block is named by the address of its payload, a multiple of 16, and takes up the 8 bytes before it too.

import { AL_MASK, BLOCK_MAXSIZE, OBJECT_MAXSIZE, TOTAL_OVERHEAD } from "./common";

/** The most that is zeroed ahead of allocation: small enough to stay in the first-level cache. */
export const RUN_BYTES: usize = 16384;

/** The zeroed blocks from `cursor` up to `limit` are the next objects. */
export namespace run {
  export let cursor: usize = 0;
  export let limit: usize = 0;
}

// The compiler finds the two globals through these functions when it inlines an allocation.
@global function __rt_cursor(): usize {
  return run.cursor;
}

@global function __rt_limit(): usize {
  return run.limit;
}

/** The distance from a block with `size` bytes of payload to the next. */
@inline export function blockBytes(size: usize): usize {
  return (size + TOTAL_OVERHEAD + AL_MASK) & ~AL_MASK;
}

@inline export function idOf(object: usize): u32 {
  return load<u32>(object - 8);
}

@inline export function sizeOf(object: usize): usize {
  return <usize>load<u32>(object - 4);
}

/** The size of a block from `__alloc`, which fills its header. */
@inline export function unmanagedBytes(block: usize): usize {
  return load<usize>(block - TOTAL_OVERHEAD);
}

@inline export function writeHeader(object: usize, size: usize, id: u32): usize {
  store<u64>(object - TOTAL_OVERHEAD, <u64>size << 32 | <u64>id);
  return object;
}

@cold @noinline export function outOfMemory(): void {
  __abort("Out of memory");
}

@cold @noinline function tooLarge(): void {
  __abort("Allocation too large");
}

@inline export function checkedObjectBytes(size: usize): usize {
  if (size > OBJECT_MAXSIZE) tooLarge();
  return blockBytes(size);
}

@inline export function checkedUnmanagedBytes(size: usize): usize {
  if (<u64>size > (sizeof<usize>() == 8 ? <u64>1 << 46 : <u64>BLOCK_MAXSIZE)) tooLarge();
  return blockBytes(size);
}

/** Gives an object another size if it can stay where it is. What is added is zero. */
@inline function resizeInPlace(object: usize, size: usize): bool {
  if (object < __heap_base) return false;
  let oldSize = sizeOf(object);
  let oldBytes = blockBytes(oldSize), bytes = checkedObjectBytes(size);
  if (bytes > oldBytes && (ASC_SHRINK_LEVEL > 0 || !__rt_extend(object, oldBytes, bytes))) return false;
  if (size > oldSize) memory.fill(object + oldSize, 0, min(size, oldBytes - TOTAL_OVERHEAD) - oldSize);
  store<u32>(object - 4, <u32>size);
  return true;
}

@collects @noinline function resize(object: ArrayBuffer, size: usize): ArrayBuffer {
  let from = changetype<usize>(object);
  if (resizeInPlace(from, size)) return object;
  let oldSize = sizeOf(from);
  let to = __new(size, idOf(from));
  memory.copy(to, from, min(size, oldSize));
  return changetype<ArrayBuffer>(to);
}

// Inlined, so that the caller sees references go in and out, and roots them.
@global @unsafe @inline export function __renew(object: usize, size: usize): usize {
  return changetype<usize>(resize(changetype<ArrayBuffer>(object), size));
}

/** A collection runs to its end, so there is no write barrier. */
@global @unsafe @inline export function __link(parent: usize, child: usize, expectMultiple: bool): void {}
