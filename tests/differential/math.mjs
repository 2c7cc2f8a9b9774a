// `Math` and `Mathf` may differ from Node by one unit in the last place. Node's own error exceeds that in a
// few functions; for those, a larger difference is settled by exact arithmetic.

import assert from "node:assert/strict";
import { LN10, LN2, ONE, bitLength, divide, exp, fromFloat, log, multiply, toFloat } from "../../tools/fixed.ts";
import { floatBits, singleBits } from "../../tools/source.ts";
import { describe, doubleOf } from "./harness.mjs";

const EXACTLY = { clz32: Math.clz32, imul: Math.imul, mod: (x, y) => x % y, round: Math.round, sign: Math.sign };
const NAMES = "acos acosh asin asinh atan atan2 atanh cbrt cos cosh exp expm1 hypot log log10 log1p log2 pow sin sinh tan tanh";
const CLOSELY = { ...Object.fromEntries(NAMES.split(" ").map((name) => [name, Math[name]])), exp2: (x) => 2 ** x };

function anyLog(x) {
  assert(x > 0n);
  const doublings = BigInt(bitLength(x) - bitLength(ONE));
  return log(x >> doublings) + doublings * LN2;
}

const root = (x) => exp(anyLog(x) / 2n);

const PRECISELY = {
  acosh: (x) => anyLog(x + root(multiply(x, x) - ONE)),
  asinh: (x) => anyLog(x + root(multiply(x, x) + ONE)),
  atanh: (x) => anyLog(divide(ONE + x, ONE - x)) / 2n,
  cosh: (x) => (exp(x) + exp(-x)) / 2n,
  // The squares keep both factors' scale, since tiny ones would vanish in fixed point.
  hypot: (x, y) => divide(root(x * x + y * y), root(ONE * ONE)),
  log10: (x) => divide(anyLog(x), LN10),
  sinh: (x) => (exp(x) - exp(-x)) / 2n,
  tanh: (x) => divide(exp(2n * x) - ONE, exp(2n * x) + ONE),
};

const EDGES = [0, 5e-324, 2 ** -1022, 2 ** -149, 1e-9, 0.5 - 2 ** -54, 0.5, 1 - 2 ** -53, 1, 1 + 2 ** -52, 1.5, 2, 3, Math.PI / 2]
  .concat([Math.PI, 22, 709.78, 710.4, 745.1, 1024, 1074, 2 ** 31, 2 ** 52 + 1, 2 ** 53, 1e22, Number.MAX_VALUE, Infinity, NaN])
  .flatMap((value) => [value, -value]);

function argument(random) {
  const unit = 2 * random.fraction() - 1;
  switch (random.between(0, 6)) {
    case 0: return doubleOf(random.long());
    case 1: return unit * 2 ** random.between(-40, 40);
    case 2: return 1 + unit * 2 ** random.between(-50, 0);
    case 3: return (Math.round(unit * 2 ** random.between(0, 24)) * Math.PI) / 2;
    case 4: return Math.round(unit * 40);
    default: return unit * random.pick([1, 1, 4, 30, 750]);
  }
}

function compare(subject, random, prefix, round, bitsOf) {
  const near = (a, b) => Object.is(a, b) || (a !== b && !Number.isNaN(a + b) && [-1n, 1n].includes(bitsOf(a) - bitsOf(b)));
  for (const [name, reference] of Object.entries({ ...EXACTLY, ...CLOSELY })) {
    const check = (...raw) => {
      const values = raw.slice(0, reference.length).map(round);
      const expected = round(reference(...values));
      if (name in EXACTLY) return subject.check(`${prefix}_${name}`, values, expected);
      const actual = subject.exports[`${prefix}_${name}`](...values);
      if (near(actual, expected)) return;
      const message = describe(name, values, actual, expected);
      assert(name in PRECISELY && Number.isFinite(actual - expected), message);
      // The true value must lie between the result and one of its neighbours.
      const precise = PRECISELY[name](...values.map(fromFloat));
      const nearest = round(toFloat(precise));
      const between = fromFloat(actual) < precise !== fromFloat(nearest) < precise;
      assert(actual === nearest || (near(actual, nearest) && between), message);
    };
    for (const x of EDGES) for (const y of reference.length === 2 ? EDGES : [0]) check(x, y);
    random.repeat(4000, () => check(argument(random), argument(random)));
  }
}

export function doubleMath(subject, random) {
  compare(subject, random, "double", (x) => x, floatBits);
}

export function singleMath(subject, random) {
  compare(subject, random, "single", (x) => Math.fround(x), singleBits);
}

/** Large powers magnify any error of the logarithm. */
export function largePowers(subject, random) {
  random.repeat(10000, () => {
    const x = 1 + (random.fraction() - 0.5) * 2 ** -random.between(0, 12);
    const y = ((2 * random.fraction() - 1) * 700) / Math.log(x);
    const actual = subject.exports.double_pow(x, y);
    assert([-1n, 0n, 1n].includes(floatBits(actual) - floatBits(x ** y)), describe("pow", [x, y], actual, x ** y));
  });
}
