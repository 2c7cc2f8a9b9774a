/** The host's `Math`. */
export namespace JSMath {
  @external("env", "Math.E") export declare const E: f64;
  @external("env", "Math.LN2") export declare const LN2: f64;
  @external("env", "Math.LN10") export declare const LN10: f64;
  @external("env", "Math.LOG2E") export declare const LOG2E: f64;
  @external("env", "Math.LOG10E") export declare const LOG10E: f64;
  @external("env", "Math.PI") export declare const PI: f64;
  @external("env", "Math.SQRT1_2") export declare const SQRT1_2: f64;
  @external("env", "Math.SQRT2") export declare const SQRT2: f64;

  @external("env", "Math.abs") export declare function abs(x: f64): f64;
  @external("env", "Math.acos") export declare function acos(x: f64): f64;
  @external("env", "Math.acosh") export declare function acosh(x: f64): f64;
  @external("env", "Math.asin") export declare function asin(x: f64): f64;
  @external("env", "Math.asinh") export declare function asinh(x: f64): f64;
  @external("env", "Math.atan") export declare function atan(x: f64): f64;
  @external("env", "Math.atan2") export declare function atan2(y: f64, x: f64): f64;
  @external("env", "Math.atanh") export declare function atanh(x: f64): f64;
  @external("env", "Math.cbrt") export declare function cbrt(x: f64): f64;
  @external("env", "Math.ceil") export declare function ceil(x: f64): f64;
  @external("env", "Math.clz32") export declare function clz32(x: f64): f64;
  @external("env", "Math.cos") export declare function cos(x: f64): f64;
  @external("env", "Math.cosh") export declare function cosh(x: f64): f64;
  @external("env", "Math.exp") export declare function exp(x: f64): f64;
  @external("env", "Math.expm1") export declare function expm1(x: f64): f64;
  @external("env", "Math.floor") export declare function floor(x: f64): f64;
  @external("env", "Math.fround") export declare function fround(x: f64): f64;
  @external("env", "Math.hypot") export declare function hypot(x: f64, y: f64): f64;
  @external("env", "Math.imul") export declare function imul(x: f64, y: f64): f64;
  @external("env", "Math.log") export declare function log(x: f64): f64;
  @external("env", "Math.log10") export declare function log10(x: f64): f64;
  @external("env", "Math.log1p") export declare function log1p(x: f64): f64;
  @external("env", "Math.log2") export declare function log2(x: f64): f64;
  @external("env", "Math.max") export declare function max(x: f64, y: f64): f64;
  @external("env", "Math.min") export declare function min(x: f64, y: f64): f64;
  @external("env", "Math.pow") export declare function pow(x: f64, y: f64): f64;
  @external("env", "Math.random") export declare function random(): f64;
  @external("env", "Math.round") export declare function round(x: f64): f64;
  @external("env", "Math.sign") export declare function sign(x: f64): f64;
  @external("env", "Math.sin") export declare function sin(x: f64): f64;
  @external("env", "Math.sinh") export declare function sinh(x: f64): f64;
  @external("env", "Math.sqrt") export declare function sqrt(x: f64): f64;
  @external("env", "Math.tan") export declare function tan(x: f64): f64;
  @external("env", "Math.tanh") export declare function tanh(x: f64): f64;
  @external("env", "Math.trunc") export declare function trunc(x: f64): f64;

  @inline export function signbit(x: f64): bool {
    return reinterpret<i64>(x) < 0;
  }
}
