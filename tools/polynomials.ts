// Polynomials that approximate power series. Interpolation at Chebyshev nodes is within a small factor
// of the best fit; each result is measured against its series, and the error is written beside it.

import { type Fixed, ONE, divide, fromFloat, magnitude, multiply, toFloat } from "./fixed.ts";
import { floatLiteral } from "./source.ts";

/** The coefficient of x^n. */
export type Series = (n: number) => Fixed;

const TERMS = 60;
const SAMPLES = 200;

const evaluate = (coefficients: Fixed[], x: Fixed): Fixed =>
  coefficients.reduceRight((sum, coefficient) => multiply(sum, x) + coefficient, 0n);

function interpolate(nodes: Fixed[], values: Fixed[]): Fixed[] {
  const differences = [...values];
  for (let order = 1; order < nodes.length; order++) {
    for (let i = nodes.length - 1; i >= order; i--) {
      differences[i] = divide(differences[i] - differences[i - 1], nodes[i] - nodes[i - order]);
    }
  }
  // From Newton's form to powers of x.
  return differences.reduceRight<Fixed[]>(
    (inner, constant, i) => [constant, ...inner].map((term, n) => term - multiply(inner.at(n) ?? 0n, nodes[i])),
    [],
  );
}

/** Horner's rule in x² over pairs of terms, which halves the chain of dependent operations. */
function body(coefficients: number[]): string[] {
  const pairs: string[] = [];
  for (let n = 0; n < coefficients.length; n += 2) {
    pairs.unshift(coefficients.slice(n, n + 2).map(floatLiteral).join(" + x * "));
  }
  const steps = pairs.slice(1).map((pair) => `sum = ${pair} + square * sum;`);
  return ["const square = x * x;", `let sum: f64 = ${pairs[0]};`, ...steps, "return sum;"];
}

export function polynomial(name: string, about: string, series: Series, from: number, to: number, degree: number): string {
  const exact = Array.from({ length: TERMS }, (_, n) => series(n));
  const at = (share: number): Fixed => fromFloat(Math.fround(from + (to - from) * share));
  const nodes = Array.from({ length: degree + 1 }, (_, i) => at((1 + Math.cos((Math.PI * (i + 0.5)) / (degree + 1))) / 2));
  const coefficients = interpolate(nodes, nodes.map((node) => evaluate(exact, node))).map((value) => toFloat(value));
  const rounded = coefficients.map(fromFloat);
  const errors = Array.from({ length: SAMPLES + 1 }, (_, i) => at(i / SAMPLES))
    .map((x) => toFloat(magnitude(evaluate(rounded, x) - evaluate(exact, x))));
  return [
    `/** P on [${from}, ${to}], to within 2^${Math.ceil(Math.log2(Math.max(...errors)))}, where ${about}. */`,
    `@inline export function ${name}(x: f64): f64 {`,
    ...body(coefficients).map((line) => `  ${line}`),
    "}",
  ].join("\n");
}

export const factorial = (n: number): bigint => (n < 2 ? 1n : BigInt(n) * factorial(n - 1));

/** 1/denominator, negated if `power` is odd. */
export const alternating = (power: number, denominator: bigint | number): Fixed =>
  (power % 2 === 0 ? ONE : -ONE) / BigInt(denominator);
