// The parts of `memory` that are not instructions, and the unmanaged heap.

// In this file, `memory` names only the namespace below.
import { memmove } from "./util/memory";

export namespace memory {
  /** The difference between the first two bytes that differ, or 0. */
  export function compare(left: usize, right: usize, size: usize): i32 {
    let at: usize = 0;
    if (!ASC_SHRINK_LEVEL) {
      if (ASC_FEATURE_SIMD) {
        while (size - at >= 16 && !v128.any_true(v128.xor(v128.load(left + at), v128.load(right + at)))) at += 16;
      }
      while (size - at >= 8 && load<u64>(left + at) == load<u64>(right + at)) at += 8;
    }
    for (; at < size; at++) {
      let difference = <i32>load<u8>(left + at) - <i32>load<u8>(right + at);
      if (difference) return difference;
    }
    return 0;
  }

  /** Writes `count` copies of the `size` bytes at `from`. */
  @unsafe export function repeat(to: usize, from: usize, size: usize, count: usize): void {
    let total = size * count;
    if (!total) return;
    memmove(to, from, size);
    for (let done = size; done < total; ) {
      let step = min(done, total - done);
      memmove(to + done, to, step);
      done += step;
    }
  }

  // A program has no way to name a passive segment. As with `asc`, calling either of these throws.

  @unsafe export function init(segmentIndex: u32, srcOffset: usize, dstOffset: usize, n: usize): void {
    throw new Error("Not implemented");
  }

  @unsafe export function drop(segmentIndex: u32): void {
    throw new Error("Not implemented");
  }
}

export namespace heap {
  @unsafe @inline export function alloc(size: usize): usize {
    return __alloc(size);
  }

  @unsafe @inline export function realloc(block: usize, size: usize): usize {
    return __realloc(block, size);
  }

  @unsafe @inline export function free(block: usize): void {
    __free(block);
  }

  /** Only with `--runtime stub`. */
  @unsafe export function reset(): void {
    if (isDefined(__reset)) __reset();
    else throw new Error("Not implemented");
  }
}
