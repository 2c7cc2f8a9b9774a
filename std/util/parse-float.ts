// Reading floats, correctly rounded. The first 19 digits times a 64-bit power of ten settle all but the
// values close to halfway between two floats (Eisel and Lemire). Those are compared with the exact
// digits of the halfway point.

import { compose } from "./math/exact";
import { binaryExponentOf, exactPowerOfTen, multiplyHigh, powerOfTen } from "./powers";
import { CharCode, skipSpace } from "./string";
import { addressOf, chunkAt, peek, unitAt } from "./units";

const BILLION: u64 = 1000000000;
/** A halfway point has at most 768 digits, kept nine to a limb. */
const LIMBS: usize = memory.data(88 * 4);

/** Writes the digits of `odd * 2^exponent` without its point to `LIMBS`, and returns their end. */
function expand(odd: u64, exponent: i32): usize {
  let end = LIMBS;
  let carry = odd;
  let factor: u64 = 1;
  for (let left = abs(exponent); factor != 0; ) {
    for (let limb = LIMBS; limb < end || carry != 0; limb += 4, carry /= BILLION) {
      if (limb < end) carry += <u64>load<u32>(limb) * factor;
      else end += 4;
      store<u32>(limb, <u32>(carry % BILLION));
    }
    // Halving is multiplying by five and moving the point.
    for (factor = u64(left > 0); left > 0 && factor < BILLION; left--) factor *= exponent < 0 ? 5 : 2;
  }
  return end;
}

/**
 * The sign of a number minus `odd * 2^exponent`. The number's digits, and perhaps a dot, are the units from
 * `index` to `end`; the first is not zero, and `point` of them stand before the decimal point.
 */
@cold @noinline function compareExactly(text: string, index: i32, end: i32, point: i32, odd: u64, exponent: i32): i32 {
  const top = expand(odd, exponent);
  let place = <i32>(top - LIMBS) / 4 * 9 + min(exponent, 0);
  if (point > place) return 1;
  for (let limb = top; limb > LIMBS || index < end; limb -= limb > LIMBS ? 4 : 0) {
    let nine = 0;
    for (let count = 0; count < 9; count++) {
      nine *= 10;
      if (place-- > point) continue;
      if (index < end && unitAt(text, index) == CharCode.DOT) index++;
      if (index < end) nine += unitAt(text, index++) - CharCode._0;
    }
    const difference = nine - (limb > LIMBS ? load<i32>(limb - 4) : 0);
    if (difference != 0) return difference;
  }
  return 0;
}

/** The exponent that stands at `index`, or 0. It saturates beyond the length of any string. */
function parseExponent(text: string, index: i32): i32 {
  if ((peek(text, index++) | 0x20) != CharCode.e) return 0;
  const sign = peek(text, index);
  if (sign == CharCode.MINUS || sign == CharCode.PLUS) index++;
  let value = 0;
  for (let digit: i32; <u32>(digit = peek(text, index) - CharCode._0) < 10; index++) {
    value = min(value, 110000000) * 10 + digit;
  }
  return sign == CharCode.MINUS ? -value : value;
}

/** The second result of `appendDigits`. */
let digitsEnd: i32 = 0;

/** `value` with the digits from `index` on appended, modulo 2^64. */
@inline function appendDigits(value: u64, text: string, index: i32): u64 {
  for (let digit: u32; index < text.length && (digit = <u32>(unitAt(text, index) - CharCode._0)) < 10; index++) {
    value = value * 10 + <u64>digit;
  }
  digitsEnd = index;
  return value;
}

/** `appendDigits` for a run that may be long: four at a time, where one product adds them up in its top unit. */
@inline function appendManyDigits(value: u64, text: string, index: i32): u64 {
  for (; ASC_SHRINK_LEVEL == 0 && index + 4 <= text.length; index += 4) {
    const four = chunkAt<u64>(addressOf(text, index)) ^ 0x0030003000300030;
    if (((four | four + 0x0006000600060006) & 0xfff0fff0fff0fff0) != 0) break;
    value = value * 10000 + (four * 0x03e80064000a0001 >> 48);
  }
  return appendDigits(value, text, index);
}

/** The unsigned number at `start`, rounded to `precision` bits with the last no lower than `2^least`. */
@inline function parseMagnitude(text: string, start: i32, precision: i32, least: i32): f64 {
  let digits = appendDigits(0, text, start);
  let end = digitsEnd;
  let count = end - start;
  let exponent = 0;
  if (peek(text, end) == CharCode.DOT) {
    digits = appendManyDigits(digits, text, end + 1);
    exponent = end + 1 - digitsEnd;
    count -= exponent;
    end = digitsEnd;
  }
  if (count == 0) return text.startsWith("Infinity", start) ? Infinity : NaN;
  exponent += parseExponent(text, end);

  // Where the digits and the power are both exact floats, one operation rounds correctly (Clinger).
  if (ASC_SHRINK_LEVEL == 0 && precision == 53 && count <= 19 && digits >> 53 == 0 && abs(exponent) <= 22) {
    const power = exactPowerOfTen(abs(exponent));
    return exponent < 0 ? <f64><i64>digits / power : <f64><i64>digits * power;
  }

  // Leading zeros do not count. The dot is the only unit here that is below them.
  let first = start;
  for (; first < end && unitAt(text, first) <= CharCode._0; first++) count -= i32(unitAt(text, first) == CharCode._0);
  const point = count + exponent;
  if (count == 0 || point < -324) return 0;
  if (point > 309) return Infinity;
  if (count > 19) {
    exponent = point - 19;
    digits = 0;
    for (let index = first; digits < 1000000000000000000; index++) {
      if (unitAt(text, index) != CharCode.DOT) digits = digits * 10 + <u64>(unitAt(text, index) - CharCode._0);
    }
  }

  // The number is `product * 2^scale`, where the product is too small by less than `slack`.
  const zeros = clz<u64>(digits);
  const product = multiplyHigh(digits << zeros, powerOfTen(exponent));
  const scale = binaryExponentOf(exponent) + 1 - <i32>zeros;
  const slack: u64 = count > 19 ? 18 : 2;

  const unit = max(scale + 64 - <i32>clz<u64>(product) - precision, least);
  const dropped = <u64>(unit - scale);
  if (dropped > 65) return 0;
  let kept = dropped < 64 ? product >> dropped : 0;
  const rest = product - (kept << dropped);
  const half = dropped < 65 ? <u64>1 << (dropped - 1) : u64.MAX_VALUE;
  if (rest > half) {
    kept++;
  } else if (half - rest <= slack) {
    const side = compareExactly(text, first, end, point, kept * 2 + 1, unit - 1);
    kept += side == 0 ? kept & 1 : u64(side > 0);
  }
  return compose(kept, unit);
}

/** `parseFloat` for `f32` or `f64`. */
export function parseDecimal<T>(text: string): T {
  let index = skipSpace(text);
  const sign = peek(text, index);
  if (sign == CharCode.MINUS || sign == CharCode.PLUS) index++;
  const magnitude = sizeof<T>() == 4 ? parseMagnitude(text, index, 24, -149) : parseMagnitude(text, index, 53, -1074);
  return <T>(sign == CharCode.MINUS ? -magnitude : magnitude);
}
