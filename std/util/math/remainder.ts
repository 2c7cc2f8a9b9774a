// Remainders and scaling, which are exact.

import { compose, exponentOf, powerOfTwo, significandOf } from "./exact";

/** `x % y`: long division of the significands, by as many bits at a time as fit in a word. */
export function modulo(x: f64, y: f64): f64 {
  if (!(abs(y) > 0) || !isFinite(x)) return NaN;
  if (abs(x) < abs(y)) return x;
  let divisor = significandOf(y);
  let distance = exponentOf(x) - exponentOf(y);
  const zeros = min(<i32>ctz<u64>(divisor), distance);
  divisor >>= <u64>zeros;
  distance -= zeros;
  let rest = significandOf(x) % divisor;
  while (distance > 0) {
    const step = min(distance, <i32>clz<u64>(divisor));
    rest = (rest << <u64>step) % divisor;
    distance -= step;
  }
  return copysign(compose(rest, exponentOf(y) + zeros), x);
}

/** `x` minus the nearest multiple of `y`, the even one in a tie. */
export function nearestRemainder(x: f64, y: f64): f64 {
  const step = abs(y);
  let rest = modulo(abs(x), 2 * step);
  if (2 * rest > step) {
    rest -= step;
    if (2 * rest >= step) rest -= step;
  }
  return rest * copysign(1.0, x);
}

/** `x * 2^doublings`, rounded once. */
export function scale(x: f64, doublings: i32): f64 {
  doublings = min(max(doublings, -2200), 2200);
  for (; doublings > 1023; doublings -= 1023) x *= powerOfTwo(1023);
  // A step down that rounds is followed by one of over 53 bits, which leaves nothing.
  for (; doublings < -1022; doublings += 968) x *= powerOfTwo(-968);
  return x * powerOfTwo(doublings);
}

/** JavaScript's conversion to a 32-bit integer: the whole part modulo 2^32, and 0 if there is none. */
export function wrapToInteger(x: f64): i32 {
  if (!isFinite(x)) return 0;
  return <i32><i64>(x - trunc(x * powerOfTwo(-32)) * powerOfTwo(32));
}
