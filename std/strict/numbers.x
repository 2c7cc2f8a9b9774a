// The arithmetic of strict mode that is too long to emit in place.

const LOW_HALF: u64 = 0xffffffff;
const TWO_TO_64 = 18446744073709551616.0;

/** The upper 64 bits of a product. */
@inline export function productHigh(a: u64, b: u64): u64 {
  let middle = (a >> 32) * (b & LOW_HALF) + ((a & LOW_HALF) * (b & LOW_HALF) >> 32);
  let crossed = (a & LOW_HALF) * (b >> 32) + (middle & LOW_HALF);
  return (a >> 32) * (b >> 32) + (middle >> 32) + (crossed >> 32);
}

/** `T` is `i64` or `u64`. */
@noinline export function productFits<T>(a: T, b: T): bool {
  return (a as i128) * b == a * b;
}

/** `T` has a fixed width, and the result wraps. */
export function power<T>(mut base: T, mut exponent: T): T {
  let mut result: T = 1;
  for (; exponent != 0; exponent >>= 1) {
    if ((exponent & 1) != 0) result *= base;
    base *= base;
  }
  return result;
}

/** `T` is `int` or `uint`. The base is squared only while the result needs that. */
export function checkedPower<T>(mut base: T, mut exponent: u64): T {
  let mut result: T = 1;
  while (true) {
    if ((exponent & 1) != 0) result *= base;
    exponent >>= 1;
    if (exponent == 0) return result;
    base *= base;
  }
}

/** The quotient and the remainder, a bit at a time. */
function divide(mut rest: u128, divisor: u128): (u128, u128) {
  if ((rest | divisor) >> 64 == 0) return ((rest as u64) / (divisor as u64), (rest as u64) % (divisor as u64));
  let mut result: u128 = 0;
  for (let mut shift = (clz(divisor) - clz(rest)) as i32; shift >= 0; shift--) {
    result <<= 1;
    if (rest >= divisor << shift) {
      rest -= divisor << shift;
      result |= 1;
    }
  }
  return (result, rest);
}

@inline export function quotient(dividend: u128, divisor: u128): u128 {
  return divide(dividend, divisor).0;
}

@inline export function remainder(dividend: u128, divisor: u128): u128 {
  return divide(dividend, divisor).1;
}

/** Keeps the top 64 bits, and in the last of them whether any lower one is set. So it rounds only once. */
export function wideToFloat<T>(value: u128): T {
  let dropped = 64 - clz((value >> 64) as u64);
  let top = value >> dropped;
  let sticky: u64 = top << dropped == value ? 0 : 1;
  return (((top as u64) | sticky) as T) * (powerOfTwo(dropped as i32) as T);
}

export function floatToUnsigned(value: float): u128 {
  if (value < TWO_TO_64) return value as u64;
  if (value >= TWO_TO_64 * TWO_TO_64) return ~0;
  let high = trunc(value / TWO_TO_64);
  return (high as u64 as u128) << 64 | (value - high * TWO_TO_64) as u64;
}

export function floatToSigned(value: float): i128 {
  const LIMIT: u128 = 1 << 127;
  let magnitude = floatToUnsigned(abs(value));
  return value < 0.0 ? -(min(magnitude, LIMIT) as i128) : min(magnitude, LIMIT - 1) as i128;
}

export function wideToString(mut magnitude: u128, negative: bool, radix: i32): String {
  if (radix < 2 || radix > 36) throw new RangeError("toString() radix argument must be between 2 and 36");
  let mut digits: String = "";
  while (magnitude >> 64 != 0) {
    let step = divide(magnitude, radix as u128);
    digits = (step.1 as u64).toString(radix) + digits;
    magnitude = step.0;
  }
  digits = (magnitude as u64).toString(radix) + digits;
  return negative ? "-" + digits : digits;
}

@inline function powerOfTwo(exponent: i32): float {
  return reinterpret<f64>(((exponent + 1023) as i64) << 52);
}

/** The number that the bits of a `float<16>` stand for. */
export function fromHalf(bits: u16): float {
  let exponent: i32 = bits >> 10 & 31;
  let fraction = bits & 1023;
  let magnitude = exponent == 31 ? (fraction == 0 ? Infinity : NaN)
    : exponent == 0 ? fraction * powerOfTwo(-24)
    : (fraction + 1024) * powerOfTwo(exponent - 25);
  return bits >> 15 == 0 ? magnitude : -magnitude;
}

/** The bits of the nearest `float<16>`. Rounding up to the next power of two carries into the exponent. */
export function toHalf(value: float): u16 {
  if (isNaN(value)) return 0x7e00;
  let bits = reinterpret<i64>(value);
  let exponent = min(max((bits >> 52 & 0x7ff) as i32 - 1023, -14), 16);
  let steps = nearest(abs(value) * powerOfTwo(10 - exponent));
  let magnitude = min(steps + (exponent + 14) * 1024, 31744.0) as u16;
  return bits < 0 ? magnitude | 0x8000 : magnitude;
}
