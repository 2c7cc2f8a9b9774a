// Float operations without rounding error. The functions of `Math` carry a value as the sum of a head and a
// much smaller tail wherever one float would lose more than a fraction of the last place.

/** 2^exponent, for a normal exponent. */
@inline export function powerOfTwo(exponent: i32): f64 {
  return reinterpret<f64>(<u64>(exponent + 1023) << 52);
}

/** A finite `x` is `significandOf(x) * 2^exponentOf(x)` in size. */
@inline export function exponentOf(x: f64): i32 {
  return max(<i32>(reinterpret<u64>(x) >> 52) & 0x7ff, 1) - 1075;
}

@inline export function significandOf(x: f64): u64 {
  return reinterpret<u64>(abs(x)) - (<u64>(exponentOf(x) + 1074) << 52);
}

/** `significand * 2^exponent`, in two steps since the power itself may be out of range. */
@inline export function compose(significand: u64, exponent: i32): f64 {
  return <f64><i64>significand * powerOfTwo(exponent >> 1) * powerOfTwo(exponent - (exponent >> 1));
}

/** Adding this rounds a value below 2^31 in size to an integer, which the low bits of the sum then hold. */
const ROUNDER: f64 = 6755399441055744;

/** `nearest(x)` and `<i32>nearest(x)` for such a value, without the range tests of a conversion. */
@inline export function rounded(x: f64): f64 {
  return x + ROUNDER - ROUNDER;
}

@inline export function roundedInteger(x: f64): i32 {
  return <i32>reinterpret<i64>(x + ROUNDER);
}

/** The first 26 bits of `x`: the product of two such values is exact. */
@inline export function upperHalf(x: f64): f64 {
  return reinterpret<f64>(reinterpret<i64>(x) & -0x8000000);
}

/** What rounding `a + b` loses, given that `a` is 0 or at least as large as `b`. */
@inline export function orderedSumError(a: f64, b: f64): f64 {
  return a - (a + b) + b;
}

/** What rounding `a + b` loses. */
@inline export function sumError(a: f64, b: f64): f64 {
  const share = a + b - a;
  return (a - (a + b - share)) + (b - share);
}

/** What rounding `a * b` loses. */
export function productError(a: f64, b: f64): f64 {
  const aHigh = upperHalf(a);
  const bHigh = upperHalf(b);
  return aHigh * bHigh - a * b + aHigh * (b - bHigh) + (a - aHigh) * bHigh + (a - aHigh) * (b - bHigh);
}

/** What `a / b` lacks of the quotient of `a + aTail` and `b + bTail`. */
export function quotientError(a: f64, aTail: f64, b: f64, bTail: f64): f64 {
  const quotient = a / b;
  return (a - quotient * b - productError(quotient, b) + aTail - quotient * bTail) / b;
}

/** The quotient of two sums, each with its larger term first. */
export function divideSums(a: f64, aRest: f64, b: f64, bRest: f64): f64 {
  const above = a + aRest;
  const below = b + bRest;
  return above / below + quotientError(above, orderedSumError(a, aRest), below, orderedSumError(b, bRest));
}

/** What `sqrt(x)` lacks of the root of `x + tail`, for a positive `x`. */
@inline export function rootError(x: f64, tail: f64): f64 {
  const root = sqrt(x);
  return (x - root * root - productError(root, root) + tail) / (2 * root);
}
