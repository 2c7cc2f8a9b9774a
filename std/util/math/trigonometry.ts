// Sine, cosine and tangent. An angle is a number of quarter turns and a remainder of at most π/4.

import { multiplyHigh } from "../powers";
import {
  QUARTERS_PER_UNIT, QUARTER_1, QUARTER_2, QUARTER_3, QUARTER_HEAD, QUARTER_TAIL, TURNS_PER_UNIT, cosPolynomial,
  cosShortPolynomial, sinPolynomial, sinShortPolynomial
} from "../tables/trigonometry";
import {
  divideSums, exponentOf, orderedSumError, powerOfTwo, productError, rounded, roundedInteger, significandOf, sumError
} from "./exact";

/** Below this, the first term of each series is the result. */
const TINY: f64 = 1.0 / 134217728;
/** Below this, quarter turns can be subtracted exactly in three parts. */
const MODERATE: f64 = 1048576;

/** The remainder that `reduce` leaves. */
let head: f64 = 0;
let tail: f64 = 0;

/** 64 bits of 1 / 2π, from `position` bits into the table. */
function turnBits(position: i32): u64 {
  const word = TURNS_PER_UNIT + <usize>(position >> 6) * 8;
  const shift = <u64>(position & 63);
  return load<u64>(word) << shift | load<u64>(word, 8) >> 1 >> (63 - shift);
}

/** Payne and Hanek: multiplies by only those bits of 1 / 2π that decide the fraction of a turn. */
@cold @noinline function reduceExactly(x: f64): i32 {
  const significand = significandOf(x);
  const position = exponentOf(x) + 64;
  const middle = turnBits(position + 64);
  const carried = multiplyHigh(significand, turnBits(position + 128));
  let low = significand * middle + carried;
  let high = significand * turnBits(position) + multiplyHigh(significand, middle) + u64(low < carried);
  const quarters = <i32>((high + (<u64>1 << 61)) >> 62);

  // What is left, as a signed fraction of a quarter turn, in pieces that floats hold exactly.
  high = high << 2 | low >> 62;
  low <<= 2;
  const first = <f64>(<i64>high >> 21) * powerOfTwo(-43);
  const second = <f64><i64>((high & 0x1fffff) << 22 | low >> 42) * powerOfTwo(-86);
  const third = <f64><i64>(low & 0x3ffffffffff) * powerOfTwo(-128);
  const fraction = first + second;
  const sign = copysign(1.0, x);
  const lost = (orderedSumError(first, second) + third) * QUARTER_HEAD + fraction * QUARTER_TAIL;
  setRemainder(sign * fraction * QUARTER_HEAD, sign * (productError(fraction, QUARTER_HEAD) + lost));
  return x < 0 ? -quarters : quarters;
}

@inline function setRemainder(rough: f64, rest: f64): void {
  head = rough + rest;
  tail = orderedSumError(rough, rest);
}

/** The quarter turns in a finite `x` that is not tiny. Sets `head` and `tail`. */
@inline function reduce(x: f64): i32 {
  const quarters = rounded(x * QUARTERS_PER_UNIT);
  const first = x - quarters * QUARTER_1;
  const second = -quarters * QUARTER_2;
  if (abs(x) > MODERATE || abs(first + second) < TINY) return reduceExactly(x);
  setRemainder(first + second, sumError(first, second) - quarters * QUARTER_3);
  return roundedInteger(x * QUARTERS_PER_UNIT);
}

/** sin(r + t) - r. */
@inline function sineRest(r: f64, t: f64): f64 {
  const square = r * r;
  return r * square * sinPolynomial(square) + t * (1 - 0.5 * square);
}

@inline function cosineHead(r: f64): f64 {
  return 1 - 0.5 * (r * r);
}

/** cos(r + t) - cosineHead(r). */
@inline function cosineRest(r: f64, t: f64): f64 {
  const square = r * r;
  return orderedSumError(1, -0.5 * square) + (square * square * cosPolynomial(square) - r * t);
}

/** Negates `value` in the second half of the turn, without a branch. */
@inline function withHalfTurn(value: f64, quarters: i32): f64 {
  return reinterpret<f64>(reinterpret<u64>(value) ^ <u64>(quarters & 2) << 62);
}

/** The sine of `x` plus `offset` (0 or 1) quarter turns. */
export function shiftedSine(x: f64, offset: i32): f64 {
  if (abs(x) < TINY) return offset == 0 ? x : 1;
  if (!isFinite(x)) return NaN;
  const quarters = reduce(x) + offset;
  const r = head;
  const result = quarters & 1 ? cosineHead(r) + cosineRest(r, tail) : r + sineRest(r, tail);
  return withHalfTurn(result, quarters);
}

/** `shiftedSine` to about 30 bits, for an `x` that was an `f32`. */
export function shortShiftedSine(x: f64, offset: i32): f64 {
  let quarters: i32;
  let r: f64;
  if (abs(x) < MODERATE) {
    if (x == 0 && offset == 0) return x;
    const count = rounded(x * QUARTERS_PER_UNIT);
    r = x - count * QUARTER_1 - count * (QUARTER_2 + QUARTER_3);
    quarters = roundedInteger(x * QUARTERS_PER_UNIT) + offset;
  } else {
    if (!isFinite(x)) return NaN;
    quarters = reduceExactly(x) + offset;
    r = head;
  }
  const square = r * r;
  const result = quarters & 1
    ? cosineHead(r) + square * square * cosShortPolynomial(square)
    : r + r * square * sinShortPolynomial(square);
  return withHalfTurn(result, quarters);
}

export function tangent(x: f64): f64 {
  if (abs(x) < TINY) return x;
  if (!isFinite(x)) return NaN;
  const quarters = reduce(x);
  const r = head;
  // The quotient adds up the errors of both sides, so the rounding of r² is made good in each.
  const lost = productError(r, r);
  const sine = sineRest(r, tail) - r * lost * (1.0 / 6);
  const cosine = cosineRest(r, tail) - 0.5 * lost;
  return quarters & 1 ? -divideSums(cosineHead(r), cosine, r, sine) : divideSums(r, sine, cosineHead(r), cosine);
}
