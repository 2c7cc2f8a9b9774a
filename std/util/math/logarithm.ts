// Logarithms, and what is built on them. An argument is 2^k z with z near 1, and a table has a short
// c near 1 / z, so ln x = k ln 2 - ln c + ln(1 + r) with r = z c - 1 small and exact.

import {
  FIRST_INTERVAL, INTERVALS, LN2_HEAD, LN2_TAIL, LOG10E_HEAD, LOG10E_TAIL, LOG2E_HEAD, LOG2E_TAIL, atanhPolynomial,
  logLongPolynomial, logPolynomial, logShortPolynomial
} from "../tables/logarithm";
import { orderedSumError, productError, quotientError, rootError, sumError, upperHalf } from "./exact";

/** Below this in size, three terms of a series are exact to the last place. */
const TINY: f64 = 1.0 / 1048576;
/** Beyond this, 1 is lost beside x². */
const HUGE: f64 = 268435456;

@inline function isPositiveAndFinite(x: f64): bool {
  return reinterpret<u64>(x) - 1 < 0x7fefffffffffffff;
}

/** The logarithm of every other `x`. */
@inline function logOfSpecial(x: f64): f64 {
  return x == 0 ? -Infinity : x < 0 ? NaN : x;
}

/** The bits of `x` as if exponents had no lower limit, counted from the first interval. */
@inline function positionOf(x: f64): i64 {
  const subnormal = x < f64.MIN_NORMAL_VALUE;
  return (subnormal ? reinterpret<i64>(x * 4503599627370496.0) - (<i64>52 << 52) : reinterpret<i64>(x)) - FIRST_INTERVAL;
}

@inline function doublingsAt(position: i64): f64 {
  return <f64><i32>(position >> 52);
}

@inline function intervalAt(position: i64): usize {
  return INTERVALS + <usize>(position >> 46 & 63) * 16;
}

@inline function mantissaAt(position: i64): f64 {
  return reinterpret<f64>((position & 0xfffffffffffff) + FIRST_INTERVAL);
}

@inline function remainderAt(position: i64): f64 {
  const z = mantissaAt(position);
  const reciprocal = <f64>load<f32>(intervalAt(position), 12);
  return upperHalf(z) * reciprocal - 1 + (z - upperHalf(z)) * reciprocal;
}

/** k ln 2 - ln c. */
@inline function baseHeadAt(position: i64): f64 {
  return doublingsAt(position) * LN2_HEAD + load<f64>(intervalAt(position));
}

@inline function baseTailAt(position: i64): f64 {
  const k = doublingsAt(position);
  const interval = intervalAt(position);
  return orderedSumError(k * LN2_HEAD, load<f64>(interval)) + (k * LN2_TAIL + <f64>load<f32>(interval, 8));
}

export function logarithm(x: f64): f64 {
  if (!isPositiveAndFinite(x)) return logOfSpecial(x);
  return ASC_SHRINK_LEVEL > 0 ? briefLog(x) : plainLog(x);
}

/** Without the table or tails: ln(1 + f) = 2 atanh s for s = f / (2 + f), and 2s = f - f²/2 + s f²/2. */
function briefLog(x: f64): f64 {
  const position = positionOf(x);
  const k = doublingsAt(position);
  const f = mantissaAt(position) - 1;
  const s = f / (2 + f);
  const square = s * s;
  const half = 0.5 * f * f;
  const rest = s * (half + 2 * square * (1.0 / 3 + square * atanhPolynomial(square))) + k * LN2_TAIL - half;
  return k * LN2_HEAD + f + (orderedSumError(k * LN2_HEAD, f) + rest);
}

@inline function plainLog(x: f64): f64 {
  const position = positionOf(x);
  const r = remainderAt(position);
  const base = baseHeadAt(position);
  return base + r + (orderedSumError(base, r) + baseTailAt(position) + r * r * logPolynomial(r));
}

/** ln x to about 36 bits, for an `x` that was an `f32`. */
export function shortLog(x: f64): f64 {
  if (!isPositiveAndFinite(x)) return logOfSpecial(x);
  return ASC_SHRINK_LEVEL > 0 ? briefLog(x) : roughLog(x);
}

@inline function roughLog(x: f64): f64 {
  const position = reinterpret<i64>(x) - FIRST_INTERVAL;
  const r = mantissaAt(position) * <f64>load<f32>(intervalAt(position), 12) - 1;
  return baseHeadAt(position) + r + r * r * logShortPolynomial(r);
}

/** The second result of `longLog`. */
export let logTail: f64 = 0;

/** ln x to about 66 bits as a head and `logTail`, for a positive and finite `x`. */
@inline export function longLog(x: f64): f64 {
  return ASC_SHRINK_LEVEL > 0 ? compactLog(x) : tabledLog(x);
}

/** Without the table: ln z = 2 atanh s for s = (z - 1) / (z + 1), with tails for the first two terms. */
function compactLog(x: f64): f64 {
  const position = positionOf(x);
  const k = doublingsAt(position);
  const z = mantissaAt(position);
  const s = (z - 1) / (z + 1);
  const sTail = quotientError(z - 1, 0, z + 1, orderedSumError(1, z));
  const square = s * s;
  const cube = square * s;
  const third = cube / 3;
  const thirdTail = quotientError(cube, productError(square, s) + productError(s, s) * s, 3, 0);
  const half = s + third;
  const small = orderedSumError(s, third) + thirdTail + sTail / (1 - square) + cube * square * atanhPolynomial(square);
  const head = k * LN2_HEAD + 2 * half;
  const rest = orderedSumError(k * LN2_HEAD, 2 * half) + 2 * small + k * LN2_TAIL;
  logTail = orderedSumError(head, rest);
  return head + rest;
}

function tabledLog(x: f64): f64 {
  const position = positionOf(x);
  const r = remainderAt(position);
  const base = baseHeadAt(position);
  const linear = base + r;
  const high = upperHalf(r);
  const square = -0.5 * high * high;
  const head = linear + square;
  const errors = orderedSumError(base, r) + orderedSumError(linear, square) - 0.5 * (r - high) * (r + high);
  const rest = baseTailAt(position) + errors + r * r * r * logLongPolynomial(r);
  logTail = orderedSumError(head, rest);
  return head + rest;
}

function scaledLog(x: f64, factor: f64, factorTail: f64): f64 {
  if (!isPositiveAndFinite(x)) return logOfSpecial(x);
  const head = longLog(x);
  return head * factor + (productError(head, factor) + logTail * factor + head * factorTail);
}

export function binaryLog(x: f64): f64 {
  return scaledLog(x, LOG2E_HEAD, LOG2E_TAIL);
}

export function decimalLog(x: f64): f64 {
  return scaledLog(x, LOG10E_HEAD, LOG10E_TAIL);
}

/** ln(a + b + tail). */
function logOfSum(a: f64, b: f64, tail: f64): f64 {
  const head = longLog(a + b);
  return head + (logTail + (sumError(a, b) + tail) / (a + b));
}

export function logOnePlus(x: f64): f64 {
  if (abs(x) < TINY) return x - x * x * (0.5 - x / 3);
  return isPositiveAndFinite(1 + x) ? logOfSum(1, x, 0) : logOfSpecial(1 + x);
}

/** ln(x + sqrt(x² + offset)) for a positive `x`. */
function logWithRoot(x: f64, offset: f64): f64 {
  if (!isFinite(x)) return x;
  if (x > HUGE) {
    const head = longLog(x);
    return head + LN2_HEAD + (orderedSumError(head, LN2_HEAD) + logTail + LN2_TAIL);
  }
  const rough = x * x + offset;
  const lost = sumError(x * x, offset) + productError(x, x);
  return logOfSum(x, sqrt(rough + lost), rootError(rough + lost, orderedSumError(rough, lost)));
}

export function inverseHyperbolicSine(x: f64): f64 {
  return copysign(abs(x) < TINY ? x - x * x * x / 6 : logWithRoot(abs(x), 1), x);
}

export function inverseHyperbolicCosine(x: f64): f64 {
  return x > 1 ? logWithRoot(x, -1) : x == 1 ? 0 : NaN;
}

export function inverseHyperbolicTangent(x: f64): f64 {
  const size = abs(x);
  if (size < TINY) return x + x * x * x / 3;
  if (!(size < 1)) return size == 1 ? x * Infinity : NaN;
  const tail = quotientError(1 + size, orderedSumError(1, size), 1 - size, orderedSumError(1, -size));
  return copysign(0.5 * logOfSum((1 + size) / (1 - size), 0, tail), x);
}
