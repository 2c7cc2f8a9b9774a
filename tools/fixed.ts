// Real numbers as big integers with a fixed binary point, precise enough to derive float constants.

export type Fixed = bigint;

export const POINT = 1400n;
export const ONE: Fixed = 1n << POINT;

export const multiply = (a: Fixed, b: Fixed): Fixed => (a * b) / ONE;
export const divide = (a: Fixed, b: Fixed): Fixed => (a << POINT) / b;
export const magnitude = (a: Fixed): Fixed => (a < 0n ? -a : a);
export const bitLength = (a: bigint): number => magnitude(a).toString(2).length;

/** The exact value of a finite float. */
export function fromFloat(value: number): Fixed {
  let doublings = 0n;
  for (; !Number.isInteger(value); value *= 2) doublings++;
  return BigInt(value) << (POINT - doublings);
}

/** The nearest float with `bits` significant bits. */
export function toFloat(value: Fixed, bits: number = 53): number {
  const dropped = bitLength(value) - bits;
  const kept = ((value >> BigInt(dropped - 1)) + 1n) >> 1n;
  const exponent = dropped - Number(POINT);
  return Number(kept) * 2 ** (exponent >> 1) * 2 ** (exponent - (exponent >> 1));
}

/** Floats with the given numbers of bits whose sum is closest to `value`. */
export function split(value: Fixed, ...widths: number[]): number[] {
  return widths.map((bits) => {
    const part = toFloat(value, bits);
    value -= fromFloat(part);
    return part;
  });
}

/** x + x·s/3 + x·s²/5 + …, which is atanh for s = x² and atan for s = -x². */
function oddSeries(x: Fixed, square: Fixed): Fixed {
  let sum = 0n;
  for (let n = 1n; x !== 0n; n += 2n, x = multiply(x, square)) sum += x / n;
  return sum;
}

/** Converges quickly for arguments well below 1. */
export const atan = (x: Fixed): Fixed => oddSeries(x, -multiply(x, x));

/** Converges quickly for arguments near 1. */
export function log(x: Fixed): Fixed {
  const ratio = divide(x - ONE, x + ONE);
  return 2n * oddSeries(ratio, multiply(ratio, ratio));
}

export function exp(x: Fixed): Fixed {
  let sum = 0n;
  for (let n = 1n, term = ONE; term !== 0n; term = multiply(term, x) / n++) sum += term;
  return sum;
}

export const LN2 = log(2n * ONE);
export const LN10 = 3n * LN2 + log((5n * ONE) / 4n);
export const PI = 16n * atan(ONE / 5n) - 4n * atan(ONE / 239n);
