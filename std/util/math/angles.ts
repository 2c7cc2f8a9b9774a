// The inverse trigonometric functions.

import {
  ATAN_HALF_HEAD, ATAN_HALF_TAIL, QUARTER_HEAD, QUARTER_TAIL, asinPolynomial, atanPolynomial
} from "../tables/trigonometry";
import { orderedSumError, powerOfTwo, quotientError, rootError } from "./exact";

/** `quarters * π/2 + angle + rest`, where the angle is the smaller unless `quarters` is 0. */
@inline function afterQuarters(quarters: f64, angle: f64, rest: f64): f64 {
  const base = quarters * QUARTER_HEAD;
  return base + angle + (orderedSumError(base, angle) + (quarters * QUARTER_TAIL + rest));
}

/** `quarters * π/2 + sign * atan(y / x)` for 0 ≤ y ≤ x, with `x` far from the limits of floats. */
function octantAngle(y: f64, x: f64, quarters: f64, sign: f64): f64 {
  // Turning back by atan c, for c of 0, ½ or 1, is exact in the numerator and leaves a slope below 0.3.
  const steep = y > 0.72 * x;
  const c = steep ? 1.0 : y > 0.3 * x ? 0.5 : 0.0;
  const turn = steep ? 0.5 * QUARTER_HEAD : 2 * c * ATAN_HALF_HEAD;
  const turnTail = steep ? 0.5 * QUARTER_TAIL : 2 * c * ATAN_HALF_TAIL;
  const above = y - c * x;
  const below = x + c * y;
  const slope = above / below;
  const square = slope * slope;
  const lost = square < 1e-40 ? 0.0 : quotientError(above, 0, below, orderedSumError(x, c * y)) * (1 - square);
  const rest = orderedSumError(turn, slope) + turnTail + lost + slope * square * atanPolynomial(square);
  return afterQuarters(quarters, sign * (turn + slope), sign * rest);
}

export function arcTangent(x: f64): f64 {
  const size = min(abs(x), 1e30);
  return copysign(size > 1 ? octantAngle(1, size, 1, -1) : octantAngle(size, 1, 0, 1), x);
}

/** The angle of the point (x, y). */
export function angleOf(y: f64, x: f64): f64 {
  const upright = abs(y) > abs(x);
  const leftward = reinterpret<i64>(x) < 0;
  let long = max(abs(x), abs(y));
  let short = min(abs(x), abs(y));
  if (long == 0 || long == Infinity) {
    short = short == Infinity ? 1 : 0;
    long = 1;
  } else if (long > 1e300 || long < 1e-100) {
    const scale = long > 1 ? 0.25 : powerOfTwo(600);
    long *= scale;
    short *= scale;
  }
  return copysign(octantAngle(short, long, upright ? 1 : leftward ? 2 : 0, upright == leftward ? 1 : -1), y);
}

/** `quarters * π/2 + sign * acos x` for an `x` above ½, by acos x = 2 asin sqrt((1 - x) / 2). */
@inline function nearPole(x: f64, quarters: f64, sign: f64): f64 {
  const square = 0.5 * (1 - x);
  const root = sqrt(square);
  const rest = square == 0 ? 0.0 : rootError(square, 0) * (1 + 0.5 * square) + root * square * asinPolynomial(square);
  return afterQuarters(quarters, 2 * sign * root, 2 * sign * rest);
}

export function arcSine(x: f64): f64 {
  return abs(x) <= 0.5 ? x + x * (x * x * asinPolynomial(x * x)) : copysign(nearPole(abs(x), 1, -1), x);
}

export function arcCosine(x: f64): f64 {
  if (abs(x) <= 0.5) return afterQuarters(1, -x, -x * (x * x * asinPolynomial(x * x)));
  return nearPole(abs(x), x < 0 ? 2 : 0, copysign(1.0, x));
}
