// The UTF-16 code units of strings: access, allocation, copying and comparison. Nothing is checked.

import { BLOCK_MAXSIZE } from "../rt/common";
import { E_INVALIDLENGTH } from "./error";

/** Whether to compile the vector paths, which come on top of the scalar ones. */
export const USE_SIMD: bool = ASC_FEATURE_SIMD && ASC_SHRINK_LEVEL == 0;

@inline export function unitAt(text: string, index: i32): i32 {
  return <i32>__get_element<String, u16>(text, index);
}

@inline export function setUnit(text: string, index: i32, unit: i32): void {
  __set_element<String, u16>(text, index, <u16>unit);
}

/** The unit at `index`, or -1 past the end. */
export function peek(text: string, index: i32): i32 {
  return index < text.length ? unitAt(text, index) : -1;
}

@inline export function bytesOf(units: i32): usize {
  return <usize><u32>units << 1;
}

@inline export function addressOf(text: string, index: i32): usize {
  return changetype<usize>(text) + bytesOf(index);
}

/** The `T` that starts at an address inside a string. */
@inline export function chunkAt<T>(address: usize): T {
  return __get_element<String, T>(address, 0);
}

@inline export function setChunk<T>(address: usize, value: T): void {
  __set_element<String, T>(address, 0, value);
}

@inline export function newString(length: i32): string {
  return __allocate<String>(bytesOf(length));
}

/** A string whose length was computed in 64 bits because it may be too large. */
export function newLongString(length: i64): string {
  if (<u64>length > <u64>(BLOCK_MAXSIZE >> 1)) throw new RangeError(E_INVALIDLENGTH);
  return newString(<i32>length);
}

/** A new string that starts with `kept` units of `text`, and has at least `length` units and room to grow. */
@noinline export function enlarge(text: string, kept: i32, length: i32): string {
  const result = newString(max(length, min(length + (length >> 1) + 16, <i32>(BLOCK_MAXSIZE >> 1))));
  copyUnits(result, 0, text, 0, kept);
  return result;
}

/** Cuts a string that is still being built to its final length. */
export function truncate(text: string, length: i32): string {
  if (length == text.length) return text;
  // Cutting in place keeps the whole block, so it is for small cuts only.
  if (ASC_SHRINK_LEVEL > 0 || length < text.length - (text.length >> 2)) return extract(text, 0, length);
  return changetype<string>(__renew(changetype<usize>(text), bytesOf(length)));
}

@inline export function isHighSurrogate(unit: i32): bool {
  return (unit & ~0x3ff) == 0xd800;
}

@inline export function isLowSurrogate(unit: i32): bool {
  return (unit & ~0x3ff) == 0xdc00;
}

@inline export function isSurrogate(code: i32): bool {
  return (code & ~0x7ff) == 0xd800;
}

@inline export function joinSurrogates(high: i32, low: i32): i32 {
  return (high << 10) + low + (0x10000 - (0xd800 << 10) - 0xdc00);
}

/** How many units a code point takes. */
@inline export function widthOf(code: i32): i32 {
  return 1 + i32(code > 0xffff);
}

/** Writes a code point and returns the index after it. */
export function setCodePoint(text: string, index: i32, code: i32): i32 {
  if (code > 0xffff) {
    setUnit(text, index++, (code >> 10) + (0xd800 - 0x40));
    code = 0xdc00 | (code & 0x3ff);
  }
  setUnit(text, index, code);
  return index + 1;
}

// The lengths of strings vary too much for branches on them to be predicted. So short runs of units are handled as a
// fixed number of words that overlap as far as they must.

@inline function copyChunk<T>(to: usize, from: usize, offset: usize): void {
  setChunk<T>(to + offset, chunkAt<T>(from + offset));
}

/** Up to this many units, a loop is faster than an engine's `memory.copy`, which is a call into the host. */
const MAX_COPY_BY_LOOP: i32 = 128;

/** Copies `count` units of `source` to `target[index]`, where they do not overlap, and returns the index after them. */
export function copyUnits(target: string, index: i32, source: string, start: i32, count: i32): i32 {
  const to = addressOf(target, index);
  const from = addressOf(source, start);
  const bytes = bytesOf(count);
  if (ASC_SHRINK_LEVEL > 0) {
    __copy_elements<String, String>(to, from, bytes);
  } else if (count < 4) {
    if (count > 0) {
      copyChunk<u16>(to, from, 0);
      copyChunk<u16>(to, from, bytesOf(count >> 1));
      copyChunk<u16>(to, from, bytes - 2);
    }
  } else if (count <= 16) {
    copyChunk<u64>(to, from, 0);
    copyChunk<u64>(to, from, min<usize>(8, bytes - 8));
    copyChunk<u64>(to, from, min<usize>(16, bytes - 8));
    copyChunk<u64>(to, from, bytes - 8);
  } else {
    copyLong(to, from, bytes);
  }
  return index + count;
}

/** For at least 32 bytes. */
@noinline function copyLong(to: usize, from: usize, bytes: usize): void {
  if (USE_SIMD) {
    if (bytes <= bytesOf(MAX_COPY_BY_LOOP)) {
      for (let done: usize = 0; done < bytes; done += 32) {
        copyChunk<v128>(to, from, min(done, bytes - 32));
        copyChunk<v128>(to, from, min(done, bytes - 32) + 16);
      }
      return;
    }
  }
  __copy_elements<String, String>(to, from, bytes);
}

/** Copies all of `source` to `target[index]` and returns the index after it. */
@inline export function append(target: string, index: i32, source: string): i32 {
  return copyUnits(target, index, source, 0, source.length);
}

/** Fills `count` units from `target[index]` with repetitions of `pattern`, which is not empty. */
export function fillUnits(target: string, index: i32, count: i32, pattern: string): void {
  if (ASC_SHRINK_LEVEL > 0) {
    for (let done = 0; done < count; done++) setUnit(target, index + done, unitAt(pattern, done % pattern.length));
    return;
  }
  if (pattern.length == 1 && count <= MAX_COPY_BY_LOOP) {
    for (let done = 0; done < count; done++) setUnit(target, index + done, unitAt(pattern, 0));
    return;
  }
  // Each step doubles what is there.
  for (let done = 0; done < count; ) {
    const step = min(max(done, pattern.length), count - done);
    copyUnits(target, index + done, done == 0 ? pattern : target, done == 0 ? 0 : index, step);
    done += step;
  }
}

/** The units from `start` up to `end`, both in bounds; empty unless `start < end`. */
export function extract(text: string, start: i32, end: i32): string {
  const count = end - start;
  if (count <= 0) return "";
  if (count == text.length) return text;
  const result = newString(count);
  copyUnits(result, 0, text, start, count);
  return result;
}

/**
 * The four units at `offset` of a run of `bytes` bytes, which is not empty, or its last four if there are fewer left.
 * In a run of under four units, this reads what lies before the run, a header if nothing else, and shifts it out.
 */
@inline export function wordAt(run: usize, bytes: usize, offset: usize): u64 {
  const last = <isize>bytes - 8;
  return chunkAt<u64>(run + <usize>min<isize>(<isize>offset, last)) >> <u64>max<isize>(-last, 0) * 8;
}

/** An offset up to which two runs are equal, and within 32 bytes of which they either differ or end. */
@inline function skipEqual(left: usize, right: usize, bytes: usize): usize {
  let done: usize = 0;
  if (USE_SIMD) {
    for (; done + 32 < bytes; done += 16) {
      if (v128.any_true(v128.xor(chunkAt<v128>(left + done), chunkAt<v128>(right + done)))) break;
    }
  } else {
    while (done + 32 < bytes && chunkAt<u64>(left + done) == chunkAt<u64>(right + done)) done += 8;
  }
  return done;
}

/** The difference of the first of `count` pairs of units that differ, or 0. */
export function compareUnits(left: usize, right: usize, count: i32): i32 {
  const bytes = bytesOf(count);
  if (ASC_SHRINK_LEVEL > 0) {
    for (let done: usize = 0; done < bytes; done += 2) {
      const difference = <i32>chunkAt<u16>(left + done) - <i32>chunkAt<u16>(right + done);
      if (difference != 0) return difference;
    }
  } else {
    for (let done = skipEqual(left, right, bytes); done < bytes; done += 8) {
      const a = wordAt(left, bytes, done);
      const b = wordAt(right, bytes, done);
      if (a != b) {
        const shift = ctz<u64>(a ^ b) & 48;
        return <i32><u16>(a >> shift) - <i32><u16>(b >> shift);
      }
    }
  }
  return 0;
}

@inline function differenceAt(left: usize, right: usize, bytes: usize, offset: usize): u64 {
  return wordAt(left, bytes, offset) ^ wordAt(right, bytes, offset);
}

export function equalUnits(left: usize, right: usize, count: i32): bool {
  if (ASC_SHRINK_LEVEL > 0) return compareUnits(left, right, count) == 0;
  if (count <= 1) return count == 0 || chunkAt<u16>(left) == chunkAt<u16>(right);
  const bytes = bytesOf(count);
  const done = skipEqual(left, right, bytes);
  return (differenceAt(left, right, bytes, done) | differenceAt(left, right, bytes, done + 8) |
    differenceAt(left, right, bytes, done + 16) | differenceAt(left, right, bytes, done + 24)) == 0;
}

/** Whether `part`, which fits there, stands at `text[index]`. */
@inline export function matchesAt(text: string, index: i32, part: string): bool {
  return equalUnits(addressOf(text, index), addressOf(part, 0), part.length);
}
