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

/** Cuts a string that is still being built to its final length. */
export function truncate(text: string, length: i32): string {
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

/** Copies between `sizeof<T>()` and twice that many bytes as two chunks, which may overlap. */
@inline function copyEnds<T>(to: usize, from: usize, bytes: usize): void {
  const last = bytes - sizeof<T>();
  setChunk<T>(to, chunkAt<T>(from));
  setChunk<T>(to + last, chunkAt<T>(from + last));
}

/** Copies `count` units of `source` to `target[index]` and returns the index after them. */
export function copyUnits(target: string, index: i32, source: string, start: i32, count: i32): i32 {
  const to = addressOf(target, index);
  const from = addressOf(source, start);
  const bytes = bytesOf(count);
  // An engine's `memory.copy` is a call into the host, which costs more than a short string does.
  if (ASC_SHRINK_LEVEL > 0 || count > 16) {
    __copy_elements<String, String>(to, from, bytes);
  } else if (count > 8) {
    copyEnds<u64>(to, from, 16);
    copyEnds<u64>(to + bytes - 16, from + bytes - 16, 16);
  } else if (count >= 4) {
    copyEnds<u64>(to, from, bytes);
  } else if (count >= 2) {
    copyEnds<u32>(to, from, bytes);
  } else if (count == 1) {
    setChunk<u16>(to, chunkAt<u16>(from));
  }
  return index + count;
}

/** Copies all of `source` to `target[index]` and returns the index after it. */
@inline export function append(target: string, index: i32, source: string): i32 {
  return copyUnits(target, index, source, 0, source.length);
}

/** Fills `count` units from `target[index]` with repetitions of `pattern`, which is not empty. */
export function fillUnits(target: string, index: i32, count: i32, pattern: string): void {
  let done = min(count, pattern.length);
  copyUnits(target, index, pattern, 0, done);
  while (done < count) {
    const step = min(done, count - done);
    copyUnits(target, index + done, target, index, step);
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

/** The difference of the first of `count` pairs of units that differ, or 0. */
export function compareUnits(left: usize, right: usize, count: i32): i32 {
  if (USE_SIMD) {
    for (; count >= 8; count -= 8, left += 16, right += 16) {
      if (v128.any_true(v128.xor(chunkAt<v128>(left), chunkAt<v128>(right)))) break;
    }
  }
  if (ASC_SHRINK_LEVEL < 2) {
    for (; count >= 4; count -= 4, left += 8, right += 8) {
      const a = chunkAt<u64>(left);
      const b = chunkAt<u64>(right);
      if (a != b) {
        const shift = ctz<u64>(a ^ b) & 48;
        return <i32><u16>(a >> shift) - <i32><u16>(b >> shift);
      }
    }
  }
  for (; count > 0; count--, left += 2, right += 2) {
    const difference = <i32>chunkAt<u16>(left) - <i32>chunkAt<u16>(right);
    if (difference != 0) return difference;
  }
  return 0;
}

/** Whether `part`, which fits there, stands at `text[index]`. */
@inline export function matchesAt(text: string, index: i32, part: string): bool {
  return compareUnits(addressOf(text, index), addressOf(part, 0), part.length) == 0;
}
