// Powers of ten to 128 bits, for printing and parsing floats, rebuilt from a table of every 27th.

import { FIRST_POWER, POWERS_OF_FIVE, POWERS_OF_TEN, POWER_STEP } from "./tables/powers";

/** The upper half of a 128-bit product. */
export function multiplyHigh(a: u64, b: u64): u64 {
  const aLow = a & 0xffffffff;
  const bLow = b & 0xffffffff;
  const first = (a >> 32) * bLow + (aLow * bLow >> 32);
  const second = aLow * (b >> 32) + (first & 0xffffffff);
  return (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32);
}

/** floor(log2(10^exponent)), for exponents up to 1233 in size. */
@inline export function binaryExponentOf(exponent: i32): i32 {
  return exponent * 1741647 >> 19;
}

/** 10^exponent, for exponents from 0 to 22. */
@inline export function exactPowerOfTen(exponent: i32): f64 {
  return <f64>load<i64>(POWERS_OF_FIVE + <usize>exponent * 8) * <f64>(1 << exponent);
}

/** The second result of `powerOfTen`. */
export let powerLow: u64 = 0;

/**
 * The upper half of the first 128 bits of 10^exponent, for exponents from -351 to 350. The 128 bits
 * are never too small, and too large by at most three in the last place.
 */
export function powerOfTen(exponent: i32): u64 {
  if (ASC_SHRINK_LEVEL == 0 && <u32>exponent < <u32>POWER_STEP) {
    const exact = load<u64>(POWERS_OF_FIVE + <usize>exponent * 8);
    powerLow = 1;
    return exact << clz<u64>(exact);
  }
  const index = <u32>(exponent - FIRST_POWER);
  const entry = POWERS_OF_TEN + <usize>(index / <u32>POWER_STEP) * 16;
  let factor = load<u64>(POWERS_OF_FIVE + <usize>(index % <u32>POWER_STEP) * 8);
  factor <<= clz<u64>(factor);
  const baseHigh = load<u64>(entry);
  const baseLow = load<u64>(entry, 8);
  const carried = multiplyHigh(baseLow, factor);
  let low = baseHigh * factor + carried;
  let high = multiplyHigh(baseHigh, factor) + u64(low < carried);
  if (<i64>high >= 0) {
    high = high << 1 | low >> 63;
    low = low << 1 | baseLow * factor >> 63;
  }
  powerLow = ++low;
  return high + u64(low == 0);
}
