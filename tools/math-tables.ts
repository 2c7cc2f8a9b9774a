// The constants, tables and polynomials of `Math`.

import assert from "node:assert";
import { type Fixed, LN10, LN2, ONE, PI, POINT, atan, divide, exp, fromFloat, log, multiply, split, toFloat } from "./fixed.ts";
import { alternating, factorial, polynomial } from "./polynomials.ts";
import { floatBits, floats, hex, singleBits, table } from "./source.ts";

const headAndTail = (about: string, name: string, value: Fixed, bits: number = 53): string =>
  floats(about, [`${name}_HEAD`, `${name}_TAIL`], split(value, bits, 53));

/** The coefficients of x, x³, x⁵… in tanh, from tanh' = 1 - tanh². */
function tanhSeries(count: number): Fixed[] {
  const terms = [ONE];
  for (let n = 1; n < count; n++) {
    terms.push(-terms.reduce((sum, term, i) => sum + multiply(term, terms[n - 1 - i]), 0n) / BigInt(2 * n + 1));
  }
  return terms;
}

export function exponential(): string[] {
  const entries = Array.from({ length: 32 }, (_, step) => {
    const power = exp((LN2 * BigInt(step)) / 32n);
    const head = toFloat(power);
    return [floatBits(head), floatBits(toFloat(divide(power, fromFloat(head)) - ONE))];
  });
  const from = (first: number) => (n: number): Fixed => ONE / factorial(n + first);
  return [
    floats("32 / ln 2.", ["STEPS_PER_UNIT"], [toFloat(divide(32n * ONE, LN2))]),
    headAndTail("ln 2 / 32. The head times a 17-bit integer is exact.", "STEP", LN2 / 32n, 36),
    table("2^(n / 32) as a float, and that float's relative error.", "POWERS", "u64", entries.flat()),
    polynomial("expPolynomial", "e^r = 1 + r + r² P(r)", from(2), -0.011, 0.011, 4),
    polynomial("expShortPolynomial", "e^r = 1 + r + r² P(r)", from(2), -0.011, 0.011, 2),
    polynomial("expm1Polynomial", "e^r = 1 + r + r²/2 + r³ P(r)", from(3), -0.35, 0.35, 9),
    polynomial("sinhPolynomial", "sinh r = r + r³ P(r²)", (n) => ONE / factorial(2 * n + 3), 0, 0.25, 5),
    polynomial("tanhPolynomial", "tanh r = r + r³ P(r²)", (n) => tanhSeries(n + 2)[n + 1], 0, 0.0625, 7),
  ];
}

/**
 * 64 intervals of equally many floats cover about √½ to √2, with 1 in the middle of one. Each has a short
 * reciprocal c, so that z·c - 1 is small enough to be a float exactly for every z in the interval.
 */
export function logarithm(): string[] {
  const ONE_INDEX = 37;
  const LIMIT = 0.0125;
  const boundary = (index: number): number => 1 + (index - ONE_INDEX) / (index < ONE_INDEX ? 128 : 64);
  const entries = Array.from({ length: 64 }, (_, index) => {
    const grid = index < ONE_INDEX ? 64 : 128;
    const reciprocal = Math.round(grid / boundary(index)) / grid;
    for (const end of [index - 0.5, index + 0.5]) assert(Math.abs(boundary(end) * reciprocal - 1) <= LIMIT);
    const [head, tail] = split(-log(fromFloat(reciprocal)), 53, 24);
    return [floatBits(head), singleBits(tail) | (singleBits(reciprocal) << 32n)];
  });
  const from = (first: number) => (n: number): Fixed => alternating(n + first + 1, n + first);
  return [
    headAndTail("ln 2. The head times an exponent is exact.", "LN2", LN2, 42),
    headAndTail("1 / ln 2.", "LOG2E", divide(ONE, LN2)),
    headAndTail("1 / ln 10.", "LOG10E", divide(ONE, LN10)),
    `/** The bits of the float where the first interval starts. */\nexport const FIRST_INTERVAL: i64 = ${hex(floatBits(boundary(-0.5)))};`,
    table("For each interval: -ln c as an f64 and an f32, then c as an f32.", "INTERVALS", "u64", entries.flat()),
    polynomial("logPolynomial", "ln(1 + r) = r + r² P(r)", from(2), -LIMIT, LIMIT, 6),
    polynomial("logShortPolynomial", "ln(1 + r) = r + r² P(r)", from(2), -LIMIT, LIMIT, 3),
    polynomial("logLongPolynomial", "ln(1 + r) = r - r²/2 + r³ P(r)", from(3), -LIMIT, LIMIT, 7),
    polynomial("atanhPolynomial", "atanh s = s + s³/3 + s⁵ P(s²)", (n) => ONE / BigInt(2 * n + 5), 0, 0.03, 7),
  ];
}

export function trigonometry(): string[] {
  const turns = divide(ONE, 2n * PI);
  const words = Array.from({ length: 20 }, (_, index) => BigInt.asUintN(64, turns >> (POINT - 64n * BigInt(index))));
  const sine = (n: number): Fixed => alternating(n + 1, factorial(2 * n + 3));
  const cosine = (n: number): Fixed => alternating(n, factorial(2 * n + 4));
  const arcsine = (n: number): Fixed =>
    (ONE * factorial(2 * n + 2)) / (4n ** BigInt(n + 1) * factorial(n + 1) ** 2n * BigInt(2 * n + 3));
  return [
    floats("2 / π.", ["QUARTERS_PER_UNIT"], [toFloat(4n * turns)]),
    headAndTail("π / 2.", "QUARTER", PI / 2n),
    floats("π / 2. The first two times a 20-bit integer are exact.", ["QUARTER_1", "QUARTER_2", "QUARTER_3"], split(PI / 2n, 33, 33, 53)),
    headAndTail("atan ½.", "ATAN_HALF", atan(ONE / 2n)),
    table("The bits of 1 / 2π, starting with 64 before the point.", "TURNS_PER_UNIT", "u64", words),
    polynomial("sinPolynomial", "sin r = r + r³ P(r²)", sine, 0, 0.62, 6),
    polynomial("sinShortPolynomial", "sin r = r + r³ P(r²)", sine, 0, 0.62, 3),
    polynomial("cosPolynomial", "cos r = 1 - r²/2 + r⁴ P(r²)", cosine, 0, 0.62, 5),
    polynomial("cosShortPolynomial", "cos r = 1 - r²/2 + r⁴ P(r²)", cosine, 0, 0.62, 2),
    polynomial("atanPolynomial", "atan r = r + r³ P(r²)", (n) => alternating(n + 1, 2 * n + 3), 0, 0.091, 9),
    polynomial("asinPolynomial", "asin r = r + r³ P(r²)", arcsine, 0, 0.25, 12),
  ];
}
