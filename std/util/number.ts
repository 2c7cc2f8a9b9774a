// Numbers as text. Libraries import this file.

import { E_INVALIDRADIX } from "./error";
import { decimalExponent, shortestDigits } from "./shortest";
import { CharCode } from "./string";
import { POWERS_OF_FIVE } from "./tables/powers";
import { addressOf, bytesOf, newString, setChunk, setUnit } from "./units";

/** Room for the text of any float, in units. */
export const MAX_DOUBLE_LENGTH: i32 = 28;

function decimalCount<U>(value: U): i32 {
  if (ASC_SHRINK_LEVEL > 0) {
    let count = 1;
    for (; value >= 10; value /= 10) count++;
    return count;
  } else {
    // The number of bits leaves two candidates. 1233 / 4096 is just under log10(2).
    const odd = <u64>value | 1;
    const fewer = (64 - <i32>clz<u64>(odd)) * 1233 >> 12;
    return fewer + i32(odd >= load<u64>(POWERS_OF_FIVE + <usize>fewer * 8) << <u64>fewer);
  }
}

export function decimalCount32(value: u32): u32 {
  return <u32>decimalCount<u32>(value);
}

export function decimalCount64High(value: u64): u32 {
  return <u32>decimalCount<u64>(value);
}

/** Stores into a string, or with `Target` as `usize` into memory that may be anything. */
@inline function put<Target, T>(address: usize, value: T): void {
  if (isReference<Target>()) setChunk<T>(address, value);
  else store<T>(address, value);
}

/** The four digits of a value below 10000 as four units, split by multiplying within one word. */
@inline function fourDigits(value: u32): u64 {
  const hundreds = value * 5243 >> 19;
  const pairs = <u64>hundreds | <u64>(value - hundreds * 100) << 32;
  const tens = (pairs * 103 >> 10) & 0x0000000f0000000f;
  return tens | (pairs - tens * 10) << 16 | 0x0030003000300030;
}

/** `writeDigits` for up to eight digits, with stores that overlap in place of a loop. */
function writeFewDigits<Target>(to: usize, value: u32, count: i32): void {
  if (count >= 4) {
    put<Target, u64>(to, fourDigits(value / 10000) >> <u64>(8 - count) * 16);
    put<Target, u64>(to + bytesOf(count - 4), fourDigits(value % 10000));
  } else {
    const units = fourDigits(value);
    put<Target, u16>(to, <u16>(units >> <u64>(4 - count) * 16));
    put<Target, u16>(to + bytesOf(count >> 1), <u16>(units >> (count == 3 ? 32 : 48)));
    put<Target, u16>(to + bytesOf(count - 1), <u16>(units >> 48));
  }
}

/** Writes the unsigned `value` as `count` decimal digits: at least one, and at least as many as it has. */
function writeDigits<Target, U>(to: usize, value: U, count: i32): void {
  if (ASC_SHRINK_LEVEL > 0) {
    for (; count > 0; value /= 10) put<Target, u16>(to + bytesOf(--count), <u16>(CharCode._0 + <i32>(value % 10)));
  } else {
    do {
      const step = min(count, 8);
      count -= step;
      writeFewDigits<Target>(to + bytesOf(count), <u32>(value % 100000000), step);
      value /= 100000000;
    } while (count > 0);
  }
}

/** Writes the `count` digits of `value` as UTF-16. */
export function utoa32_dec_core(buffer: usize, value: u32, count: u32): void {
  writeDigits<usize, u32>(buffer, value, <i32>count);
}

function decimalText<U>(magnitude: U, negative: bool): string {
  const count = decimalCount<U>(magnitude);
  const result = newString(count + i32(negative));
  setUnit(result, 0, CharCode.MINUS);
  writeDigits<string, U>(addressOf(result, i32(negative)), magnitude, count);
  return result;
}

@inline export function digitUnit(digit: i32): i32 {
  return digit + (digit < 10 ? CharCode._0 : CharCode.a - 10);
}

export function checkRadix(radix: i32): void {
  if (<u32>(radix - 2) > 34) throw new RangeError(E_INVALIDRADIX);
}

/** One digit fewer: a power of two shifts, which is much faster than dividing by a variable. */
@inline function dropDigit(value: u64, radix: i32): u64 {
  return ASC_SHRINK_LEVEL == 0 && popcnt(radix) == 1 ? value >> <u64>ctz(radix) : value / <u64>radix;
}

function radixText(magnitude: u64, negative: bool, radix: i32): string {
  checkRadix(radix);
  let length = 1 + i32(negative);
  for (let rest = magnitude; rest >= <u64>radix; rest = dropDigit(rest, radix)) length++;
  const result = newString(length);
  setUnit(result, 0, CharCode.MINUS);
  do {
    const rest = dropDigit(magnitude, radix);
    setUnit(result, --length, digitUnit(<i32>(magnitude - rest * <u64>radix)));
    magnitude = rest;
  } while (magnitude != 0);
  return result;
}

/** Inlined, so that a constant radix leaves only one of the two in the module. */
@inline function integerText<U>(magnitude: U, negative: bool, radix: i32): string {
  return radix == 10 ? decimalText<U>(magnitude, negative) : radixText(<u64>magnitude, negative, radix);
}

@inline export function utoa32(value: u32, radix: i32): string {
  return integerText<u32>(value, false, radix);
}

@inline export function itoa32(value: i32, radix: i32): string {
  return integerText<u32>(<u32>abs<i32>(value), value < 0, radix);
}

@inline export function utoa64(value: u64, radix: i32): string {
  return integerText<u64>(value, false, radix);
}

@inline export function itoa64(value: i64, radix: i32): string {
  return integerText<u64>(<u64>abs<i64>(value), value < 0, radix);
}

function writeInteger<U>(buffer: usize, magnitude: U, negative: bool): u32 {
  const count = decimalCount<U>(magnitude);
  store<u16>(buffer, CharCode.MINUS);
  writeDigits<usize, U>(buffer + bytesOf(i32(negative)), magnitude, count);
  return <u32>count + u32(negative);
}

/** Writes an integer in decimal as UTF-16 and returns the number of units. */
export function itoa_buffered<T>(buffer: usize, value: T): u32 {
  const negative = isSigned<T>() && <i64>value < 0;
  if (sizeof<T>() == 8) return writeInteger<u64>(buffer, negative ? -(<u64>value) : <u64>value, negative);
  else return writeInteger<u32>(buffer, negative ? -(<u32>value) : <u32>value, negative);
}

/** Writes `count` digits with a point after the first `whole` of them. */
function writeWithPoint(to: usize, digits: u64, count: i32, whole: i32): void {
  writeDigits<usize, u64>(to + 2, digits, count);
  for (; whole > 0; whole--, to += 2) store<u16>(to, load<u16>(to, 2));
  store<u16>(to, CharCode.DOT);
}

/** Lays out `digits * 10^exponent` as JavaScript does, but with ".0" after a whole number. */
@noinline function writeDecimal(to: usize, digits: u64, exponent: i32): i32 {
  let count = decimalCount<u64>(digits);
  const point = count + exponent;
  if (point > 21 || point < -5) {
    writeWithPoint(to, digits, count, 1);
    if (count > 1) count++;
    store<u16>(to + bytesOf(count++), CharCode.e);
    if (point > 0) store<u16>(to + bytesOf(count++), CharCode.PLUS);
    return count + <i32>itoa_buffered<i32>(to + bytesOf(count), point - 1);
  }
  if (exponent >= 0) {
    writeDigits<usize, u64>(to, digits, count);
    writeDigits<usize, u64>(to + bytesOf(count), 0, exponent + 2);
    store<u16>(to + bytesOf(point), CharCode.DOT);
    return point + 2;
  }
  const whole = max(point, 1);
  writeWithPoint(to, digits, whole - exponent, whole);
  return whole - exponent + 1;
}

/**
 * Writes a float below 10^9 that is the nearest to a number of millionths, or else returns 0. No two decimals of up to
 * 15 digits have the same nearest float, so no shorter text reads back as this one.
 */
@inline function writeMillionths(to: usize, value: f64): i32 {
  const millionths = nearest(value * 1e6);
  if (value >= 1e9 || millionths / 1e6 != value) return 0;
  let fraction = <u32><i32>(millionths - floor(value) * 1e6);
  let places = 6;
  if (fraction % 10000 == 0) {
    fraction /= 10000;
    places = 2;
  } else if (fraction % 100 == 0) {
    fraction /= 100;
    places = 4;
  }
  const endsInZero = fraction % 10 == 0;
  places -= i32(endsInZero);
  const point = <i32>writeInteger<u32>(to, <u32><i32>value, false);
  store<u16>(to + bytesOf(point), CharCode.DOT);
  writeFewDigits<usize>(to + bytesOf(point + 1), select(fraction / 10, fraction, endsInZero), places);
  return point + 1 + places;
}

/** Writes the shortest text that reads back as `value` and returns the number of units. */
export function dtoa_buffered<T>(buffer: usize, value: T): u32 {
  if (!isFloat<T>()) {
    return dtoa_buffered<f64>(buffer, <f64>value);
  } else {
    const sign = i32(value < 0);
    store<u16>(buffer, CharCode.MINUS);
    const to = buffer + bytesOf(sign);
    if (value == 0 || !isFinite<T>(value)) {
      const word = value == 0 ? "0.0" : isNaN<T>(value) ? "NaN" : "Infinity";
      memory.copy(to, changetype<usize>(word), bytesOf(word.length));
      return <u32>(sign + word.length);
    }
    if (ASC_SHRINK_LEVEL == 0 && sizeof<T>() == 8) {
      const length = writeMillionths(to, abs<f64>(value));
      if (length != 0) return <u32>(sign + length);
    }
    const digits = shortestDigits<T>(abs<T>(value));
    return <u32>(sign + writeDecimal(to, digits, decimalExponent));
  }
}

const SCRATCH: usize = memory.data(MAX_DOUBLE_LENGTH * 2);

export function dtoa<T>(value: T): string {
  const length = <i32>dtoa_buffered<T>(SCRATCH, value);
  const result = newString(length);
  memory.copy(changetype<usize>(result), SCRATCH, bytesOf(length));
  return result;
}
