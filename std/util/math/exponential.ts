// Exponentials. An argument is k steps of ln 2 / 32 and a remainder r, so e^x = 2^(k / 32) e^r, with the
// first factor from a table and the second from a polynomial.

import {
  POWERS, STEPS_PER_UNIT, STEP_HEAD, STEP_TAIL, expPolynomial, expShortPolynomial, expm1Polynomial, sinhPolynomial,
  tanhPolynomial
} from "../tables/exponential";
import { divideSums, orderedSumError, powerOfTwo, rounded, roundedInteger, sumError } from "./exact";

/** Below this in size, e^x is far from the limits of floats. */
const ORDINARY: f64 = 600;
/** Beyond this in size, e^x is infinite or zero. */
const LIMIT: f64 = 750;
/** Beyond this, e^-x is lost beside e^x. */
const ONE_SIDED: f64 = 22;

@inline function stepsIn(x: f64): i32 {
  return roundedInteger(x * STEPS_PER_UNIT);
}

@inline function remainderOf(x: f64): f64 {
  const steps = rounded(x * STEPS_PER_UNIT);
  return x - steps * STEP_HEAD - steps * STEP_TAIL;
}

/** 2^(k / 32), rounded. It must be a normal float. */
@inline function headOf(k: i32): f64 {
  return reinterpret<f64>(load<i64>(POWERS + <usize>(k & 31) * 16) + (<i64>(k >> 5) << 52));
}

/** What `headOf(k)` lacks of 2^(k / 32) e^r. */
@inline function restOf(k: i32, r: f64): f64 {
  return headOf(k) * (r + (load<f64>(POWERS + <usize>(k & 31) * 16, 8) + r * r * expPolynomial(r)));
}

/** 2^(k / 32) e^r, also where that overflows or is subnormal. */
function assemble(k: i32, r: f64): f64 {
  const doublings = k >> 6;
  k -= doublings << 5;
  return (headOf(k) + restOf(k, r)) * powerOfTwo(doublings);
}

@inline function saturated(x: f64): f64 {
  return x < 0 ? 0 : x * Infinity;
}

/** `scaledExp` in less space: whole doublings and a longer polynomial in place of the table. */
function compactExp(x: f64, tail: f64, doublings: i32): f64 {
  const count = nearest(x * (STEPS_PER_UNIT / 32));
  const rough = x - count * (32 * STEP_HEAD);
  const lost = tail - count * (32 * STEP_TAIL);
  const r = rough + lost;
  const rest = sumError(rough, lost) * (1 + r) + r * r * (0.5 + r * expm1Polynomial(r));
  doublings += <i32>count;
  return (1 + r + (orderedSumError(1, r) + rest)) * powerOfTwo(doublings >> 1) * powerOfTwo(doublings + 1 >> 1);
}

/** e^(x + tail) * 2^doublings. */
@inline export function scaledExp(x: f64, tail: f64, doublings: i32): f64 {
  if (ASC_SHRINK_LEVEL > 0) {
    return abs(x) < LIMIT ? compactExp(x, tail, doublings) : saturated(x);
  } else {
    const k = stepsIn(x) + doublings * 32;
    const r = remainderOf(x) + tail;
    if (abs(x) < ORDINARY) return headOf(k) + restOf(k, r);
    return abs(x) < LIMIT ? assemble(k, r) : saturated(x);
  }
}

export function exponential(x: f64): f64 {
  return scaledExp(x, -0.0, 0);
}

/** e^x to about 34 bits, for results that become an `f32`. */
export function shortExp(x: f64): f64 {
  if (!(abs(x) < ORDINARY)) return saturated(x);
  if (ASC_SHRINK_LEVEL > 0) {
    const count = nearest(x * (STEPS_PER_UNIT / 32));
    const r = x - count * (32 * (STEP_HEAD + STEP_TAIL));
    return (1 + r + r * r * (0.5 + r * expm1Polynomial(r))) * powerOfTwo(<i32>count);
  } else {
    const r = x - rounded(x * STEPS_PER_UNIT) * (STEP_HEAD + STEP_TAIL);
    return headOf(stepsIn(x)) * (1 + r + r * r * expShortPolynomial(r));
  }
}

export function binaryExp(x: f64): f64 {
  if (!(abs(x) < 1100)) return saturated(x);
  const steps = nearest(x * 32);
  return assemble(<i32>steps, (x * 32 - steps) * (STEP_HEAD + STEP_TAIL));
}

export function expMinusOne(x: f64): f64 {
  if (abs(x) < 0.35) {
    const half = 0.5 * x * x;
    return copysign(x + half + (orderedSumError(x, half) + x * x * x * expm1Polynomial(x)), x);
  }
  if (!(abs(x) < 2 * ONE_SIDED)) return exponential(x) - 1;
  const k = stepsIn(x);
  const head = headOf(k);
  return head - 1 + (sumError(head, -1) + restOf(k, remainderOf(x)));
}

/** (e^x + sign * e^-x) / 2 for an `x` that is not negative. */
function halfSum(x: f64, sign: f64): f64 {
  if (!(x < ONE_SIDED)) return scaledExp(x, -0.0, -1);
  const k = stepsIn(x);
  const r = remainderOf(x);
  const rising = headOf(k);
  const falling = sign * headOf(-k);
  return 0.5 * (rising + falling + (orderedSumError(rising, falling) + restOf(k, r) + sign * restOf(-k, -r)));
}

export function hyperbolicCosine(x: f64): f64 {
  return halfSum(abs(x), 1);
}

export function hyperbolicSine(x: f64): f64 {
  return abs(x) < 0.5 ? x + x * (x * x * sinhPolynomial(x * x)) : copysign(halfSum(abs(x), -1), x);
}

export function hyperbolicTangent(x: f64): f64 {
  const size = abs(x);
  if (!(size >= 0.25)) return copysign(x + x * (x * x * tanhPolynomial(x * x)), x);
  if (size > ONE_SIDED) return copysign(1.0, x);
  const k = stepsIn(2 * size);
  const head = headOf(k);
  const rest = restOf(k, remainderOf(2 * size));
  const above = orderedSumError(head, -1) + rest;
  const below = orderedSumError(head, 1) + rest;
  return copysign(divideSums(head - 1, above, head + 1, below), x);
}
