// Character codes, white space and joining. Libraries import this file.

import { MAX_DOUBLE_LENGTH, dtoa_buffered, itoa_buffered } from "./number";
import { parseDecimal } from "./parse-float";
import { parseInteger } from "./parse-integer";
import { addressOf, append, compareUnits, newLongString, truncate, unitAt } from "./units";

export const enum CharCode {
  PERCENT = 0x25,
  PLUS = 0x2b,
  MINUS = 0x2d,
  DOT = 0x2e,
  _0 = 0x30,
  _1 = 0x31,
  _2 = 0x32,
  _3 = 0x33,
  _4 = 0x34,
  _5 = 0x35,
  _6 = 0x36,
  _7 = 0x37,
  _8 = 0x38,
  _9 = 0x39,
  COLON = 0x3a,
  A = 0x41,
  B = 0x42,
  E = 0x45,
  I = 0x49,
  N = 0x4e,
  O = 0x4f,
  T = 0x54,
  X = 0x58,
  Z = 0x5a,
  a = 0x61,
  b = 0x62,
  e = 0x65,
  n = 0x6e,
  o = 0x6f,
  u = 0x75,
  x = 0x78,
  z = 0x7a,
}

/** JavaScript's white space and line terminators. */
export function isSpace(unit: i32): bool {
  if (ASC_SHRINK_LEVEL == 0 && <u32>(unit - 0x21) < 0x7f) return false;
  return unit < 0x1680 ? (unit | 0x80) == 0xa0 || <u32>(unit - 9) <= 4 : isWideSpace(unit);
}

@cold function isWideSpace(unit: i32): bool {
  return <u32>(unit - 0x2000) <= 10 || (unit | 1) == 0x2029 ||
    unit == 0x1680 || unit == 0x202f || unit == 0x205f || unit == 0x3000 || unit == 0xfeff;
}

/** The index after the leading white space. */
export function skipSpace(text: string): i32 {
  let index = 0;
  while (index < text.length && isSpace(unitAt(text, index))) index++;
  return index;
}

/** The index where the trailing white space starts. */
export function skipSpaceBack(text: string): i32 {
  let end = text.length;
  while (end > 0 && isSpace(unitAt(text, end - 1))) end--;
  return end;
}

/** The value of a digit or letter, or at least 36 for anything else. */
@inline export function digitValue(unit: i32): u32 {
  const digit = <u32>(unit - CharCode._0);
  if (digit < 10) return digit;
  const letter = <u32>((unit | 0x20) - CharCode.a);
  return letter < 26 ? letter + 10 : 36;
}

@inline function elementAt<T>(dataStart: usize, index: i32): T {
  return load<T>(dataStart + <usize>index * sizeof<T>());
}

/** Joins the `length` strings (at least one) stored at `dataStart`; null counts as empty. */
export function joinStrings(dataStart: usize, length: i32, separator: string): string {
  let total = <i64>separator.length * <i64>(length - 1);
  for (let index = 0; index < length; index++) {
    const part = elementAt<string>(dataStart, index);
    if (changetype<usize>(part) != 0) total += <i64>part.length;
  }
  const result = newLongString(total);
  for (let index = 0, written = 0; index < length; index++) {
    if (index > 0) written = append(result, written, separator);
    const part = elementAt<string>(dataStart, index);
    if (changetype<usize>(part) != 0) written = append(result, written, part);
  }
  return result;
}

function joinNumbers<T>(dataStart: usize, length: i32, separator: string): string {
  // A byte adds under three digits, and there may be a sign.
  const widest = isFloat<T>() ? MAX_DOUBLE_LENGTH : <i32>sizeof<T>() * 5 / 2 + 2;
  const result = newLongString(<i64>(widest + separator.length) * <i64>length);
  let written = 0;
  for (let index = 0; index < length; index++) {
    if (index > 0) written = append(result, written, separator);
    const value = elementAt<T>(dataStart, index);
    if (isFloat<T>()) written += <i32>dtoa_buffered<T>(addressOf(result, written), value);
    else written += <i32>itoa_buffered<T>(addressOf(result, written), value);
  }
  return truncate(result, written);
}

function textOf<T>(value: T): string {
  if (__is_compound<T>()) {
    if (isNullable<T>()) return value == null ? "" : `${value}`;
    else return `${value}`;
  } else if (isReference<T>()) {
    return changetype<usize>(value) == 0 ? "" : changetype<nonnull<T>>(value).toString();
  } else {
    return value.toString();
  }
}

/** `join` for the `length` elements at `dataStart`, whose storage the caller keeps alive. */
export function __join_elements<T>(dataStart: usize, length: i32, separator: string): string {
  if (length <= 0) return "";
  if (isString<T>()) {
    return joinStrings(dataStart, length, separator);
  } else if (isFloat<T>() || (isInteger<T>() && !isBoolean<T>())) {
    return joinNumbers<T>(dataStart, length, separator);
  } else {
    const parts = new StaticArray<string>(length);
    for (let index = 0; index < length; index++) unchecked(parts[index] = textOf<T>(elementAt<T>(dataStart, index)));
    return joinStrings(changetype<usize>(parts), length, separator);
  }
}

// The rest is for libraries alone.

export function isAscii(unit: u32): bool { return unit < 0x80; }
export function isLower8(unit: u32): bool { return unit - CharCode.a < 26; }
export function isUpper8(unit: u32): bool { return unit - CharCode.A < 26; }
export function toLower8(unit: u32): u32 { return isUpper8(unit) ? unit + 0x20 : unit; }
export function toUpper8(unit: u32): u32 { return isLower8(unit) ? unit - 0x20 : unit; }
export function strtod(text: string): f64 { return parseDecimal<f64>(text); }
export function strtob(text: string): bool { return bool.parse(text); }

export function strtol<T>(text: string, radix: i32 = 0): T {
  if (isFloat<T>()) return <T>parseInteger<f64>(text, radix);
  else return <T>parseInteger<i64>(text, radix);
}

/** Compares `count` units of two strings, from an index in each. */
export function compareImpl(left: string, leftIndex: usize, right: string, rightIndex: usize, count: usize): i32 {
  return compareUnits(addressOf(left, <i32>leftIndex), addressOf(right, <i32>rightIndex), <i32>count);
}
