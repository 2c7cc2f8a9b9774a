// `Math` and `Mathf`. Every result is within one unit in the last place. The algorithms are in `util/math`,
// whose files are read only when a program uses them. They depend on the rounding of each float operation.

import { angleOf, arcCosine, arcSine, arcTangent } from "./util/math/angles";
import {
  binaryExp, expMinusOne, exponential, hyperbolicCosine, hyperbolicSine, hyperbolicTangent, shortExp
} from "./util/math/exponential";
import {
  binaryLog, decimalLog, inverseHyperbolicCosine, inverseHyperbolicSine, inverseHyperbolicTangent, logOnePlus,
  logarithm, shortLog
} from "./util/math/logarithm";
import { cubeRoot, hypotenuse, integerPower, power, singleHypotenuse } from "./util/math/power";
import { nextDouble, nextSingle, seedGenerators } from "./util/math/random";
import { modulo, nearestRemainder, scale, wrapToInteger } from "./util/math/remainder";
import { shiftedSine, shortShiftedSine, tangent } from "./util/math/trigonometry";

@inline function roundHalfUp<T>(x: T): T {
  const above = ceil<T>(x);
  return above - <T>(above - 0.5 > x);
}

/** With a constant exponent, one of the first cases is often all that remains. */
@inline function raise<T>(x: T, y: T): T {
  if (y == 2) return x * x;
  if (y == 0.5) return x == -Infinity ? <T>Infinity : abs<T>(sqrt<T>(x));
  return <T>power<T>(x, y);
}

export namespace NativeMath {
  export const E: f64 = 2.718281828459045;
  export const LN2: f64 = 0.6931471805599453;
  export const LN10: f64 = 2.302585092994046;
  export const LOG2E: f64 = 1.4426950408889634;
  export const LOG10E: f64 = 0.4342944819032518;
  export const PI: f64 = 3.141592653589793;
  export const SQRT1_2: f64 = 0.7071067811865476;
  export const SQRT2: f64 = 1.4142135623730951;

  /** The results of `sincos`. */
  export let sincos_sin: f64 = 0;
  export let sincos_cos: f64 = 0;

  @inline export function abs(x: f64): f64 { return f64.abs(x); }
  @inline export function acos(x: f64): f64 { return arcCosine(x); }
  @inline export function acosh(x: f64): f64 { return inverseHyperbolicCosine(x); }
  @inline export function asin(x: f64): f64 { return arcSine(x); }
  @inline export function asinh(x: f64): f64 { return inverseHyperbolicSine(x); }
  @inline export function atan(x: f64): f64 { return arcTangent(x); }
  @inline export function atan2(y: f64, x: f64): f64 { return angleOf(y, x); }
  @inline export function atanh(x: f64): f64 { return inverseHyperbolicTangent(x); }
  @inline export function cbrt(x: f64): f64 { return cubeRoot(x); }
  @inline export function ceil(x: f64): f64 { return f64.ceil(x); }
  @inline export function clz32(x: f64): f64 { return <f64>clz<i32>(wrapToInteger(x)); }
  @inline export function cos(x: f64): f64 { return shiftedSine(x, 1); }
  @inline export function cosh(x: f64): f64 { return hyperbolicCosine(x); }
  @inline export function exp(x: f64): f64 { return exponential(x); }
  @inline export function exp2(x: f64): f64 { return binaryExp(x); }
  @inline export function expm1(x: f64): f64 { return expMinusOne(x); }
  @inline export function floor(x: f64): f64 { return f64.floor(x); }
  @inline export function fround(x: f64): f64 { return <f64><f32>x; }
  @inline export function hypot(x: f64, y: f64): f64 { return hypotenuse(x, y); }
  @inline export function imul(x: f64, y: f64): f64 { return <f64>(wrapToInteger(x) * wrapToInteger(y)); }
  @inline export function log(x: f64): f64 { return logarithm(x); }
  @inline export function log10(x: f64): f64 { return decimalLog(x); }
  @inline export function log1p(x: f64): f64 { return logOnePlus(x); }
  @inline export function log2(x: f64): f64 { return binaryLog(x); }
  @inline export function max(x: f64, y: f64): f64 { return f64.max(x, y); }
  @inline export function min(x: f64, y: f64): f64 { return f64.min(x, y); }
  @inline export function mod(x: f64, y: f64): f64 { return modulo(x, y); }
  @inline export function pow(x: f64, y: f64): f64 { return raise<f64>(x, y); }
  @inline export function random(): f64 { return nextDouble(); }
  @inline export function rem(x: f64, y: f64): f64 { return nearestRemainder(x, y); }
  @inline export function round(x: f64): f64 { return roundHalfUp<f64>(x); }
  @inline export function sign(x: f64): f64 { return x > 0 ? 1 : x < 0 ? -1 : x; }
  @inline export function sin(x: f64): f64 { return shiftedSine(x, 0); }
  @inline export function sinh(x: f64): f64 { return hyperbolicSine(x); }
  @inline export function sqrt(x: f64): f64 { return f64.sqrt(x); }
  @inline export function tan(x: f64): f64 { return tangent(x); }
  @inline export function tanh(x: f64): f64 { return hyperbolicTangent(x); }
  @inline export function trunc(x: f64): f64 { return f64.trunc(x); }
  @inline export function scalbn(x: f64, n: i32): f64 { return scale(x, n); }
  @inline export function seedRandom(value: i64): void { seedGenerators(<u64>value); }
  @inline export function signbit(x: f64): bool { return reinterpret<i64>(x) < 0; }

  export function sincos(x: f64): void {
    sincos_sin = sin(x);
    sincos_cos = cos(x);
  }
}

export namespace NativeMathf {
  export const E: f32 = 2.718281828459045;
  export const LN2: f32 = 0.6931471805599453;
  export const LN10: f32 = 2.302585092994046;
  export const LOG2E: f32 = 1.4426950408889634;
  export const LOG10E: f32 = 0.4342944819032518;
  export const PI: f32 = 3.141592653589793;
  export const SQRT1_2: f32 = 0.7071067811865476;
  export const SQRT2: f32 = 1.4142135623730951;

  /** The results of `sincos`. */
  export let sincos_sin: f32 = 0;
  export let sincos_cos: f32 = 0;

  @inline export function abs(x: f32): f32 { return f32.abs(x); }
  @inline export function acos(x: f32): f32 { return <f32>arcCosine(x); }
  @inline export function acosh(x: f32): f32 { return <f32>inverseHyperbolicCosine(x); }
  @inline export function asin(x: f32): f32 { return <f32>arcSine(x); }
  @inline export function asinh(x: f32): f32 { return <f32>inverseHyperbolicSine(x); }
  @inline export function atan(x: f32): f32 { return <f32>arcTangent(x); }
  @inline export function atan2(y: f32, x: f32): f32 { return <f32>angleOf(y, x); }
  @inline export function atanh(x: f32): f32 { return <f32>inverseHyperbolicTangent(x); }
  @inline export function cbrt(x: f32): f32 { return <f32>cubeRoot(x); }
  @inline export function ceil(x: f32): f32 { return f32.ceil(x); }
  @inline export function clz32(x: f32): f32 { return <f32>clz<i32>(wrapToInteger(x)); }
  @inline export function cos(x: f32): f32 { return <f32>shortShiftedSine(x, 1); }
  @inline export function cosh(x: f32): f32 { return <f32>hyperbolicCosine(x); }
  @inline export function exp(x: f32): f32 { return <f32>shortExp(x); }
  @inline export function exp2(x: f32): f32 { return <f32>shortExp(<f64>x * NativeMath.LN2); }
  @inline export function expm1(x: f32): f32 { return <f32>expMinusOne(x); }
  @inline export function floor(x: f32): f32 { return f32.floor(x); }
  @inline export function fround(x: f32): f32 { return x; }
  @inline export function hypot(x: f32, y: f32): f32 { return singleHypotenuse(x, y); }
  @inline export function imul(x: f32, y: f32): f32 { return <f32>(wrapToInteger(x) * wrapToInteger(y)); }
  @inline export function log(x: f32): f32 { return <f32>shortLog(x); }
  @inline export function log10(x: f32): f32 { return <f32>(shortLog(x) * NativeMath.LOG10E); }
  @inline export function log1p(x: f32): f32 { return <f32>logOnePlus(x); }
  @inline export function log2(x: f32): f32 { return <f32>(shortLog(x) * NativeMath.LOG2E); }
  @inline export function max(x: f32, y: f32): f32 { return f32.max(x, y); }
  @inline export function min(x: f32, y: f32): f32 { return f32.min(x, y); }
  @inline export function mod(x: f32, y: f32): f32 { return <f32>modulo(x, y); }
  @inline export function pow(x: f32, y: f32): f32 { return raise<f32>(x, y); }
  @inline export function random(): f32 { return nextSingle(); }
  @inline export function rem(x: f32, y: f32): f32 { return <f32>nearestRemainder(x, y); }
  @inline export function round(x: f32): f32 { return roundHalfUp<f32>(x); }
  @inline export function sign(x: f32): f32 { return x > 0 ? 1 : x < 0 ? -1 : x; }
  @inline export function sin(x: f32): f32 { return <f32>shortShiftedSine(x, 0); }
  @inline export function sinh(x: f32): f32 { return <f32>hyperbolicSine(x); }
  @inline export function sqrt(x: f32): f32 { return f32.sqrt(x); }
  @inline export function tan(x: f32): f32 { return <f32>tangent(x); }
  @inline export function tanh(x: f32): f32 { return <f32>hyperbolicTangent(x); }
  @inline export function trunc(x: f32): f32 { return f32.trunc(x); }
  @inline export function scalbn(x: f32, n: i32): f32 { return <f32>scale(x, n); }
  @inline export function seedRandom(value: i64): void { seedGenerators(<u64>value); }
  @inline export function signbit(x: f32): bool { return reinterpret<i32>(x) < 0; }

  export function sincos(x: f32): void {
    sincos_sin = sin(x);
    sincos_cos = cos(x);
  }
}

@inline export function fmod(x: f64, y: f64): f64 { return modulo(x, y); }
@inline export function fmodf(x: f32, y: f32): f32 { return <f32>modulo(x, y); }
@inline export function ipow32(x: i32, y: i32): i32 { return y == 2 ? x * x : integerPower<i32>(x, y); }
@inline export function ipow64(x: i64, y: i64): i64 { return y == 2 ? x * x : integerPower<i64>(x, y); }
