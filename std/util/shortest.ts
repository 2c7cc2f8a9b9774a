// The shortest decimal that identifies a float, and of those the closest: Giulietti's Schubfach method.
// The rounding interval is scaled by a power of ten so that it holds at least one integer and at most
// one multiple of ten. The answer is that multiple if there is one, else the nearest integer.

import { binaryExponentOf, multiplyHigh, powerLow, powerOfTen } from "./powers";

/** The second result of `shortestDigits`. */
export let decimalExponent: i32 = 0;

/** `value * power / 2^128`, with the last bit set if it is not whole. */
function scaleToOdd(value: u64, high: u64, low: u64): u64 {
  const carried = multiplyHigh(value, low);
  const fraction = value * high + carried;
  return (multiplyHigh(value, high) + u64(fraction < carried)) | u64(fraction != 0);
}

function withoutZeros(digits: u64, exponent: i32): u64 {
  if (ASC_SHRINK_LEVEL == 0) {
    for (; digits % 10000 == 0; digits /= 10000) exponent += 4;
  }
  for (; digits % 10 == 0; digits /= 10) exponent++;
  decimalExponent = exponent;
  return digits;
}

/** For `significand * 2^exponent`; `uneven` if the float below is half as far as the one above. */
function shortestOf(significand: u64, exponent: i32, uneven: bool): u64 {
  // floor(log10(the interval's width))
  const scale = (exponent * 1262611 - (uneven ? 524031 : 0)) >> 22;
  const high = powerOfTen(-scale);
  const low = powerLow;
  const shift = <u64>(exponent + binaryExponentOf(-scale) + 1);

  // All three are in quarters. The ends belong to the interval only if the significand is even.
  const quarters = significand << 2;
  const open = significand & 1;
  const lower = scaleToOdd((quarters - 2 + u64(uneven)) << shift, high, low) + open;
  const middle = scaleToOdd(quarters << shift, high, low);
  const upper = scaleToOdd((quarters + 2) << shift, high, low) - open;

  const whole = middle >> 2;
  const tens = whole / 10;
  const tenAbove = tens * 40 + 40 <= upper;
  if (tenAbove || lower <= tens * 40) return withoutZeros(tens + u64(tenAbove), scale + 1);

  const nearerAbove = (middle & 3) + (whole & 1) > 2;
  const roundUp = lower > whole << 2 || (nearerAbove && (whole + 1) << 2 <= upper);
  decimalExponent = scale;
  return whole + u64(roundUp);
}

/** The digits of a finite positive float, without trailing zeros. Sets `decimalExponent`. */
export function shortestDigits<T>(value: T): u64 {
  const fractionBits = sizeof<T>() == 4 ? 23 : 52;
  const leastExponent = sizeof<T>() == 4 ? -149 : -1074;
  if (ASC_SHRINK_LEVEL == 0 && sizeof<T>() == 4) {
    if (<f64>value < 16777216.0 && trunc<T>(value) == value) return withoutZeros(<u64><i32>value, 0);
  }
  const bits = sizeof<T>() == 4 ? <u64>reinterpret<u32>(<f32>value) : reinterpret<u64>(<f64>value);
  const steps = max(<i32>(bits >> <u64>fractionBits) - 1, 0);
  const significand = bits - (<u64>steps << <u64>fractionBits);
  return shortestOf(significand, leastExponent + steps, steps > 0 && significand == <u64>1 << <u64>fractionBits);
}
