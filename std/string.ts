// Strings: immutable sequences of UTF-16 code units.

import { BLOCK_MAXSIZE } from "./rt/common";
import { toLower, toUpper } from "./util/casemap";
import { E_INVALIDCODEPOINT, E_INVALIDLENGTH } from "./util/error";
import { parseDecimal } from "./util/parse-float";
import { parseInteger } from "./util/parse-integer";
import { find, findLast, replaceMatches, splitAt } from "./util/search";
import { joinStrings, skipSpace, skipSpaceBack } from "./util/string";
import {
  addressOf, append, bytesOf, compareUnits, enlarge, equalUnits, extract, fillUnits, isHighSurrogate, isLowSurrogate,
  joinSurrogates, matchesAt, newLongString, newString, setCodePoint, setUnit, unitAt, widthOf
} from "./util/units";
import { decodeUtf8, encodeUtf8, utf8Length } from "./util/utf8";

@inline function clampIndex(index: i32, length: i32): i32 {
  return min(max(index, 0), length);
}

/** Clamps an index that counts from the end if it is negative. */
@inline function relativeIndex(index: i32, length: i32): i32 {
  return index < 0 ? max(index + length, 0) : min(index, length);
}

@inline function stringOfUnit(unit: i32): string {
  const result = newString(1);
  setUnit(result, 0, unit);
  return result;
}

function checkedWidth(code: i32): i32 {
  if (<u32>code > 0x10ffff) throw new RangeError(E_INVALIDCODEPOINT);
  return widthOf(code);
}

/** Negative, zero or positive, by code units. */
function order(left: string, right: string): i32 {
  const difference = compareUnits(addressOf(left, 0), addressOf(right, 0), min(left.length, right.length));
  return difference != 0 ? difference : left.length - right.length;
}

function pad(text: string, length: i32, filler: string, atStart: bool): string {
  if (length <= text.length || filler.length == 0) return text;
  const missing = length - text.length;
  const result = newString(length);
  append(result, atStart ? missing : 0, text);
  fillUnits(result, atStart ? 0 : text.length, missing, filler);
  return result;
}

@final export abstract class String {
  static readonly MAX_LENGTH: i32 = <i32>(BLOCK_MAXSIZE >> 1);

  /** One unit, or two if `second` is positive. */
  @inline static fromCharCode(unit: i32, second: i32 = -1): string {
    if (second <= 0) return stringOfUnit(unit);
    const result = newString(2);
    setUnit(result, 0, unit);
    setUnit(result, 1, second);
    return result;
  }

  static fromCharCodes(units: i32[]): string {
    const length = units.length;
    const result = newString(length);
    for (let index = 0; index < length; index++) setUnit(result, index, unchecked(units[index]));
    return result;
  }

  static fromCodePoint(code: i32): string {
    const result = newString(checkedWidth(code));
    setCodePoint(result, 0, code);
    return result;
  }

  static fromCodePoints(codes: i32[]): string {
    const count = codes.length;
    let length = 0;
    for (let index = 0; index < count; index++) length += checkedWidth(unchecked(codes[index]));
    const result = newString(length);
    for (let index = 0, written = 0; index < count; index++) {
      written = setCodePoint(result, written, unchecked(codes[index]));
    }
    return result;
  }

  @inline get length(): i32 {
    return __size_of(this) >>> 1;
  }

  at(index: i32): string {
    const length = this.length;
    if (index < 0) index += length;
    __check_index(<u32>index < <u32>length);
    return stringOfUnit(unitAt(this, index));
  }

  @operator("[]") charAt(index: i32): string {
    return <u32>index < <u32>this.length ? stringOfUnit(unitAt(this, index)) : "";
  }

  @inline charCodeAt(index: i32): i32 {
    return <u32>index < <u32>this.length ? unitAt(this, index) : -1;
  }

  codePointAt(index: i32): i32 {
    const unit = this.charCodeAt(index);
    if (!isHighSurrogate(unit)) return unit;
    const next = this.charCodeAt(index + 1);
    return isLowSurrogate(next) ? joinSurrogates(unit, next) : unit;
  }

  @operator("+") static __concat(left: string, right: string): string {
    if (ASC_SHRINK_LEVEL == 0) {
      if (left.length == 0) return right;
      if (right.length == 0) return left;
    }
    const result = newString(left.length + right.length);
    append(result, append(result, 0, left), right);
    return result;
  }

  static __concat3(a: string, b: string, c: string): string {
    const result = newLongString(<i64>(a.length + b.length) + <i64>c.length);
    append(result, append(result, append(result, 0, a), b), c);
    return result;
  }

  static __concat4(a: string, b: string, c: string, d: string): string {
    const result = newLongString(<i64>(a.length + b.length) + <i64>(c.length + d.length));
    append(result, append(result, append(result, append(result, 0, a), b), c), d);
    return result;
  }

  // The steps of `text += piece` for a variable that a loop only appends to. Its string has `spare` units at the end.

  @inline static __lengthWith(text: string, spare: i32, piece: string): i32 {
    return text.length - spare + piece.length;
  }

  /** A string whose first `length` units are the start of `text`, and then `piece`. */
  @inline static __endWith(text: string, length: i32, piece: string): string {
    const kept = length - piece.length;
    if (length > text.length) text = enlarge(text, kept, length);
    append(text, kept, piece);
    return text;
  }

  @inline static __spare(text: string, length: i32): i32 {
    return text.length - length;
  }

  @noinline static __cut(text: string, spare: i32): string {
    return extract(text, 0, text.length - spare);
  }

  static __join(parts: StaticArray<string>): string {
    return joinStrings(changetype<usize>(parts), parts.length, "");
  }

  @inline concat(other: string): string {
    return String.__concat(this, other);
  }

  @operator("==") static __eq(left: string | null, right: string | null): bool {
    const a = changetype<usize>(left);
    const b = changetype<usize>(right);
    if (a == b) return true;
    if (a == 0 || b == 0) return false;
    const length = changetype<string>(left).length;
    return length == changetype<string>(right).length && equalUnits(a, b, length);
  }

  @inline @operator("!=") static __ne(left: string | null, right: string | null): bool {
    return !String.__eq(left, right);
  }

  @operator.prefix("!") static __not(text: string | null): bool {
    return changetype<usize>(text) == 0 || changetype<string>(text).length == 0;
  }

  @inline @operator("<") static __lt(left: string, right: string): bool {
    return order(left, right) < 0;
  }

  @inline @operator("<=") static __lte(left: string, right: string): bool {
    return order(left, right) <= 0;
  }

  @inline @operator(">") static __gt(left: string, right: string): bool {
    return order(left, right) > 0;
  }

  @inline @operator(">=") static __gte(left: string, right: string): bool {
    return order(left, right) >= 0;
  }

  /** -1, 0 or 1, by code units: there are no locales. */
  localeCompare(other: string): i32 {
    const difference = order(this, other);
    return i32(difference > 0) - i32(difference < 0);
  }

  startsWith(search: string, start: i32 = 0): bool {
    const index = clampIndex(start, this.length);
    return search.length <= this.length - index && matchesAt(this, index, search);
  }

  endsWith(search: string, end: i32 = i32.MAX_VALUE): bool {
    const index = clampIndex(end, this.length) - search.length;
    return index >= 0 && matchesAt(this, index, search);
  }

  includes(search: string, start: i32 = 0): bool {
    return this.indexOf(search, start) >= 0;
  }

  indexOf(search: string, start: i32 = 0): i32 {
    return find(this, search, clampIndex(start, this.length));
  }

  lastIndexOf(search: string, start: i32 = i32.MAX_VALUE): i32 {
    return findLast(this, search, max(start, 0));
  }

  slice(start: i32, end: i32 = i32.MAX_VALUE): string {
    return extract(this, relativeIndex(start, this.length), relativeIndex(end, this.length));
  }

  substr(start: i32, length: i32 = i32.MAX_VALUE): string {
    const first = relativeIndex(start, this.length);
    return extract(this, first, first + clampIndex(length, this.length - first));
  }

  substring(start: i32, end: i32 = i32.MAX_VALUE): string {
    const a = clampIndex(start, this.length);
    const b = clampIndex(end, this.length);
    return extract(this, min(a, b), max(a, b));
  }

  trim(): string {
    return extract(this, skipSpace(this), skipSpaceBack(this));
  }

  trimStart(): string {
    return extract(this, skipSpace(this), this.length);
  }

  trimEnd(): string {
    return extract(this, 0, skipSpaceBack(this));
  }

  @inline trimLeft(): string {
    return this.trimStart();
  }

  @inline trimRight(): string {
    return this.trimEnd();
  }

  padStart(length: i32, filler: string = " "): string {
    return pad(this, length, filler, true);
  }

  padEnd(length: i32, filler: string = " "): string {
    return pad(this, length, filler, false);
  }

  repeat(count: i32 = 0): string {
    if (count < 0) throw new RangeError(E_INVALIDLENGTH);
    const result = newLongString(<i64>this.length * <i64>count);
    fillUnits(result, 0, result.length, this);
    return result;
  }

  /** `replacement` is taken literally: `$` has no meaning in it. */
  replace(search: string, replacement: string): string {
    return replaceMatches(this, search, replacement, 1);
  }

  replaceAll(search: string, replacement: string): string {
    return replaceMatches(this, search, replacement, i32.MAX_VALUE);
  }

  split(separator: string | null = null, limit: i32 = i32.MAX_VALUE): string[] {
    if (limit < 0) limit = i32.MAX_VALUE;
    if (changetype<usize>(separator) != 0) return splitAt(this, changetype<string>(separator), limit);
    const whole = __array_of<string>(min(limit, 1));
    if (limit > 0) unchecked(whole[0] = this);
    return whole;
  }

  toLowerCase(): string {
    return toLower(this);
  }

  toUpperCase(): string {
    return toUpper(this);
  }

  @inline toString(): string {
    return this;
  }
}

export namespace String {
  export namespace UTF8 {
    /** What becomes of an unpaired surrogate: it is encoded, replaced by U+FFFD, or an error. */
    export const enum ErrorMode {
      WTF8,
      REPLACE,
      ERROR
    }

    /** With `nullTerminated`, here and below, the text ends at its first zero. */
    export function byteLength(str: string, nullTerminated: bool = false): i32 {
      return utf8Length(str, nullTerminated);
    }

    export function encode(
      str: string,
      nullTerminated: bool = false,
      errorMode: ErrorMode = ErrorMode.WTF8
    ): ArrayBuffer {
      const buffer = __allocate<ArrayBuffer>(<usize>utf8Length(str, nullTerminated));
      encodeUtf8(changetype<usize>(str), str.length, changetype<usize>(buffer), nullTerminated, errorMode);
      return buffer;
    }

    /** Encodes `len` units and returns the number of bytes written. */
    @unsafe export function encodeUnsafe(
      str: usize,
      len: i32,
      buf: usize,
      nullTerminated: bool = false,
      errorMode: ErrorMode = ErrorMode.WTF8
    ): usize {
      return encodeUtf8(str, len, buf, nullTerminated, errorMode);
    }

    export function decode(buf: ArrayBuffer, nullTerminated: bool = false): string {
      return decodeUtf8(changetype<usize>(buf), <usize>buf.byteLength, nullTerminated);
    }

    @unsafe export function decodeUnsafe(buf: usize, len: usize, nullTerminated: bool = false): string {
      return decodeUtf8(buf, len, nullTerminated);
    }
  }

  export namespace UTF16 {
    export function byteLength(str: string): i32 {
      return __size_of(str);
    }

    export function encode(str: string): ArrayBuffer {
      const bytes = bytesOf(str.length);
      const buffer = __allocate<ArrayBuffer>(bytes);
      __copy_elements<ArrayBuffer, String>(changetype<usize>(buffer), changetype<usize>(str), bytes);
      return buffer;
    }

    /** Copies `len` units and returns the number of bytes written. */
    @unsafe export function encodeUnsafe(str: usize, len: i32, buf: usize): usize {
      memory.copy(buf, str, bytesOf(len));
      return bytesOf(len);
    }

    export function decode(buf: ArrayBuffer): string {
      return copyBytes(changetype<usize>(buf), <usize>buf.byteLength);
    }

    @unsafe export function decodeUnsafe(buf: usize, len: usize): string {
      return copyBytes(buf, len);
    }
  }
}

function copyBytes(address: usize, bytes: usize): string {
  const even = bytes & ~(<usize>1);
  const result = __allocate<String>(even);
  memory.copy(changetype<usize>(result), address, even);
  return result;
}

/** The text between the substitutions of a tagged template; `raw` has its escapes as written. */
export class TemplateStringsArray extends Array<string> {
  readonly raw!: string[];
}

export function parseInt(str: string, radix: i32 = 0): f64 {
  return parseInteger<f64>(str, radix);
}

export function parseFloat(str: string): f64 {
  return parseDecimal<f64>(str);
}
