// Finding one string in another, and the operations built on that.

import {
  USE_SIMD, addressOf, append, chunkAt, copyUnits, extract, matchesAt, newLongString, unitAt
} from "./units";

/**
 * A bit for each of the eight positions from `index` that is below `end` and holds `unit`. The load ends at `end` if
 * not sooner, so in a short text it starts before the text, and those lanes are shifted out.
 */
@inline function positionsOf(unit: i32, text: usize, index: i32, end: i32): i32 {
  const from = min(index, end - 8);
  const units = chunkAt<v128>(text + <usize>(<isize>from * 2));
  return i16x8.bitmask(i16x8.eq(units, i16x8.splat(<i16>unit))) >> index - from;
}

/** A bit for each of the 32 positions from `index` that holds `unit`. */
@inline function manyPositionsOf(unit: i32, text: string, index: i32): i32 {
  const units = addressOf(text, 0);
  const end = text.length;
  return positionsOf(unit, units, index, end) | positionsOf(unit, units, index + 8, end) << 8 |
    positionsOf(unit, units, index + 16, end) << 16 | positionsOf(unit, units, index + 24, end) << 24;
}

/**
 * The first index from `start` (not negative) where `needle` stands, or -1. Only positions where both
 * its first and its last unit match are compared in full; the vector path tests eight at a time.
 */
export function find(text: string, needle: string, start: i32): i32 {
  const reach = needle.length - 1;
  const end = text.length - reach;
  if (ASC_SHRINK_LEVEL > 0) {
    for (; start < end; start++) if (matchesAt(text, start, needle)) return start;
    return -1;
  }
  if (reach < 0) return start < end ? start : -1;
  const first = unitAt(needle, 0);
  const last = unitAt(needle, reach);
  if (USE_SIMD) {
    for (let index = start; index < end; index += 8) {
      let lanes = positionsOf(first, addressOf(text, 0), index, end);
      lanes &= positionsOf(last, addressOf(text, reach), index, end);
      for (; lanes != 0; lanes &= lanes - 1) {
        const candidate = index + ctz(lanes);
        if (reach < 2 || matchesAt(text, candidate, needle)) return candidate;
      }
    }
  } else {
    for (let index = start; index < end; index++) {
      if (unitAt(text, index) != first || unitAt(text, index + reach) != last) continue;
      if (reach < 2 || matchesAt(text, index, needle)) return index;
    }
  }
  return -1;
}

/** The last index up to `start` (not negative) where `needle` stands, or -1. */
export function findLast(text: string, needle: string, start: i32): i32 {
  let index = min(start, text.length - needle.length);
  if (needle.length == 0) return index;
  const first = unitAt(needle, 0);
  for (; index >= 0; index--) {
    if (unitAt(text, index) == first && matchesAt(text, index, needle)) return index;
  }
  return -1;
}

/** How often `needle` occurs without overlap, counting no further than `limit`. */
function countMatches(text: string, needle: string, limit: i32): i32 {
  const step = max(needle.length, 1);
  let count = 0;
  if (USE_SIMD) {
    if (needle.length == 1) {
      for (let index = 0; index < text.length && count < limit; index += 32) {
        count += popcnt(manyPositionsOf(unitAt(needle, 0), text, index));
      }
      return min(count, limit);
    }
  }
  for (let index = 0; count < limit && (index = find(text, needle, index)) >= 0; index += step) count++;
  return count;
}

/** Replaces the first `limit` occurrences of `needle`. */
export function replaceMatches(text: string, needle: string, replacement: string, limit: i32): string {
  let count = countMatches(text, needle, limit);
  if (count == 0) return text;
  const result = newLongString(<i64>text.length + <i64>count * <i64>(replacement.length - needle.length));
  let read = 0;
  let written = 0;
  for (let index = 0; count > 0; count--) {
    index = find(text, needle, index);
    written = append(result, copyUnits(result, written, text, read, index - read), replacement);
    read = index + needle.length;
    index = max(read, index + 1);
  }
  copyUnits(result, written, text, read, text.length - read);
  return result;
}

/** The first `limit` (not negative) pieces between occurrences of `separator`. */
export function splitAt(text: string, separator: string, limit: i32): string[] {
  const gap = separator.length;
  const count = min(gap == 0 ? text.length : countMatches(text, separator, limit) + 1, limit);
  const pieces = __array_of<string>(count);
  for (let piece = 0, start = 0, block = -32, lanes = 0; piece < count; piece++) {
    let end = -1;
    if (USE_SIMD && gap == 1) {
      while (lanes == 0 && (block += 32) < text.length) lanes = manyPositionsOf(unitAt(separator, 0), text, block);
      if (lanes != 0) end = block + ctz(lanes);
      lanes &= lanes - 1;
    } else {
      end = gap == 0 ? start + 1 : find(text, separator, start);
    }
    if (end < 0) end = text.length;
    pieces.__uset(piece, extract(text, start, end));
    start = end + gap;
  }
  return pieces;
}
