// Unicode's full case mapping, without locales.

import { CASED, CASE_IGNORABLE, LOWER_RUNS, LOWER_RUN_COUNT } from "./tables/lower-case";
import { EXPANSIONS, EXPANSION_COUNT, UPPER_RUNS, UPPER_RUN_COUNT } from "./tables/upper-case";
import { CharCode } from "./string";
import {
  USE_SIMD, addressOf, chunkAt, copyUnits, isLowSurrogate, newString, setChunk, setCodePoint, setUnit, truncate,
  unitAt, widthOf
} from "./units";

const CAPITAL_I_WITH_DOT: i32 = 0x130;
const COMBINING_DOT: i32 = 0x307;
const CAPITAL_SIGMA: i32 = 0x3a3;
const FINAL_SIGMA: i32 = 0x3c2;

/** Maps the leading ASCII of `text` by switching the 26 letters from `first`, and returns its length. */
function mapAscii(result: string, text: string, first: i32): i32 {
  const length = text.length;
  let index = 0;
  if (USE_SIMD) {
    // Each step takes two groups of four units, which overlap at the end.
    for (; index < length && length >= 4; index = min(index + 8, length)) {
      const front = min(index, length - 4);
      const back = min(index + 4, length - 4);
      const units = i64x2(chunkAt<i64>(addressOf(text, front)), chunkAt<i64>(addressOf(text, back)));
      if (v128.any_true(v128.and(units, i16x8.splat(-0x80)))) break;
      const letters = i16x8.lt_u(i16x8.sub(units, i16x8.splat(<i16>first)), i16x8.splat(26));
      const mapped = v128.xor(units, v128.and(letters, i16x8.splat(0x20)));
      setChunk<i64>(addressOf(result, front), i64x2.extract_lane(mapped, 0));
      setChunk<i64>(addressOf(result, back), i64x2.extract_lane(mapped, 1));
    }
  }
  for (let unit: i32; index < length && (unit = unitAt(text, index)) < 0x80; index++) {
    setUnit(result, index, switchAscii(unit, first));
  }
  return index;
}

@inline function switchAscii(unit: i32, first: i32): i32 {
  return unit ^ i32(<u32>(unit - first) < 26) << 5;
}

/** The last of `count` sorted entries whose leading `Key` is at most `key`, or else the first. */
function lookUp<Key>(entry: usize, count: i32, stride: usize, key: u32): usize {
  while (count > 1) {
    const half = count >> 1;
    const middle = entry + <usize>half * stride;
    if (<u32>load<Key>(middle) <= key) entry = middle;
    count -= half;
  }
  return entry;
}

/** The one-to-one mapping. `tools/case-tables.ts` describes the runs. */
function mapByRuns(code: i32, runs: usize, count: i32): i32 {
  const run = lookUp<u32>(runs, count, 6, <u32>code << 8 | 0xff);
  const head = load<i32>(run);
  const offset = code - (head >> 8);
  if (<u32>offset > <u32>(head >> 1 & 0x7f) || (offset & head & 1) != 0) return code;
  return code & ~0xffff | (code + <i32>load<u16>(run, 4)) & 0xffff;
}

/** Whether `code` is in a set that is stored as the lengths of its gaps and ranges, in LEB128. */
function inSet(code: i32, lengths: usize): bool {
  let inside = true;
  while (code >= 0) {
    for (let shift = 0, byte = 0x80; byte >= 0x80; shift += 7) {
      byte = <i32>load<u8>(lengths++);
      code -= (byte & 0x7f) << shift;
    }
    inside = !inside;
  }
  return inside;
}

/** Whether the nearest character from `index` in the direction of `step` that counts is a cased letter. */
function touchesLetter(text: string, index: i32, step: i32): bool {
  for (index += step; <u32>index < <u32>text.length; index += step) {
    if (isLowSurrogate(unitAt(text, index)) && text.codePointAt(index - 1) > 0xffff) continue;
    const code = text.codePointAt(index);
    if (!inSet(code, CASE_IGNORABLE)) return inSet(code, CASED);
  }
  return false;
}

/** A copy of the first `done` units of `result`, with room for `growth` units for each of the others. */
function withRoom(result: string, done: i32, growth: i32): string {
  const larger = newString(done + (result.length - done) * growth);
  copyUnits(larger, 0, result, 0, done);
  return larger;
}

export function toLower(text: string): string {
  const result = newString(text.length);
  const index = mapAscii(result, text, CharCode.A);
  return index == text.length ? result : lowerRest(result, text, index);
}

/** Goes on from `index`, up to which `result` is done. */
@noinline function lowerRest(result: string, text: string, index: i32): string {
  result = withRoom(result, index, 2);
  let written = index;
  while (index < text.length) {
    let code = text.codePointAt(index);
    if (code < 0x80) {
      code = switchAscii(code, CharCode.A);
    } else if (code == CAPITAL_I_WITH_DOT) {
      setUnit(result, written++, CharCode.I | 0x20);
      code = COMBINING_DOT;
    } else if (code == CAPITAL_SIGMA && touchesLetter(text, index, -1) && !touchesLetter(text, index, 1)) {
      code = FINAL_SIGMA;
    } else {
      code = mapByRuns(code, LOWER_RUNS, LOWER_RUN_COUNT);
    }
    written = setCodePoint(result, written, code);
    index += widthOf(code);
  }
  return truncate(result, written);
}

export function toUpper(text: string): string {
  const result = newString(text.length);
  const index = mapAscii(result, text, CharCode.a);
  return index == text.length ? result : upperRest(result, text, index);
}

@noinline function upperRest(result: string, text: string, index: i32): string {
  result = withRoom(result, index, 3);
  let written = index;
  while (index < text.length) {
    const code = text.codePointAt(index);
    index += widthOf(code);
    const mapped = code < 0x80 ? switchAscii(code, CharCode.a) : mapByRuns(code, UPPER_RUNS, UPPER_RUN_COUNT);
    if (mapped == code && code >= 0x80) {
      const expansion = lookUp<u16>(EXPANSIONS, EXPANSION_COUNT, 8, <u32>code);
      if (<i32>load<u16>(expansion) == code) {
        setUnit(result, written++, load<u16>(expansion, 2));
        setUnit(result, written++, load<u16>(expansion, 4));
        if (load<u16>(expansion, 6) != 0) setUnit(result, written++, load<u16>(expansion, 6));
        continue;
      }
    }
    written = setCodePoint(result, written, mapped);
  }
  return truncate(result, written);
}
