// Powers and roots.

import { compose, exponentOf, powerOfTwo, productError, rootError, significandOf, sumError } from "./exact";
import { scaledExp, shortExp } from "./exponential";
import { logTail, longLog, shortLog } from "./logarithm";

/** What a base with its sign bit set multiplies the power of its size by: 1, -1 or NaN. */
function signOfPower(x: f64, y: f64): f64 {
  if (trunc(y) == y) return trunc(0.5 * y) == 0.5 * y ? 1 : -1;
  return x == 0 || x == -Infinity ? 1 : NaN;
}

/** x^y by JavaScript's rules, precise enough for `T`. */
export function power<T>(x: f64, y: f64): f64 {
  if (y == 0) return 1;
  const sign = reinterpret<i64>(x) < 0 ? signOfPower(x, y) : 1.0;
  const size = abs(x);
  if (sizeof<T>() == 4) {
    return sign * shortExp(y * shortLog(size));
  } else {
    let head = size == 0 ? -Infinity : size;
    let tail = 0.0;
    if (isFinite(head)) {
      head = longLog(size);
      tail = productError(head, y) + logTail * y;
    }
    return sign * scaledExp(head * y, tail, 0);
  }
}

/** Wraps around. A negative exponent gives the quotient 1 / x^-y without its fraction, and 0 for 0. */
export function integerPower<T>(x: T, y: T): T {
  if (y < 0) return x == -1 ? <T>(1 - 2 * (y & 1)) : <T>(x == 1);
  let result = <T>1;
  for (; y != 0; y >>= 1, x *= x) {
    if (y & 1) result *= x;
  }
  return result;
}

export function cubeRoot(x: f64): f64 {
  if (x == 0 || !isFinite(x)) return x;
  // |x| = z * 8^thirds, with z from 1 to 8.
  const significand = significandOf(x);
  const thirds = (exponentOf(x) + 63 - <i32>clz<u64>(significand) + 1200) / 3 - 400;
  const z = compose(significand, exponentOf(x) - 3 * thirds);
  // A third of the bits is a guess within 6%. Each of Halley's steps triples the correct digits.
  let root = reinterpret<f64>(reinterpret<u64>(z) / 3 + (<u64>682 << 52));
  for (let step = 0; step < 2; step++) {
    const cube = root * root * root;
    root *= (cube + 2 * z) / (2 * cube + z);
  }
  // A last Newton step on the exact residual.
  const square = root * root;
  const residual = z - square * root - productError(square, root) - productError(root, root) * root;
  return copysign((root + residual / (3 * square)) * powerOfTwo(thirds), x);
}

export function hypotenuse(x: f64, y: f64): f64 {
  let sum = x * x + y * y;
  let scale = 1.0;
  if (!(sum > 1e-200 && sum < 1e200)) {
    if (abs(x) == Infinity || abs(y) == Infinity) return Infinity;
    if (x == 0 && y == 0) return 0;
    scale = sum > 1 ? powerOfTwo(600) : powerOfTwo(-600);
    x /= scale;
    y /= scale;
    sum = x * x + y * y;
  }
  const tail = sumError(x * x, y * y) + productError(x, x) + productError(y, y);
  return (sqrt(sum) + rootError(sum, tail)) * scale;
}

export function singleHypotenuse(x: f64, y: f64): f32 {
  return abs(x) == Infinity || abs(y) == Infinity ? Infinity : <f32>sqrt(x * x + y * y);
}
