// Powers of ten for converting floats from and to decimal.

import { bitLength } from "./fixed.ts";
import { integer, table } from "./source.ts";

/** 5^26 is the last power of five below 2^63. */
const STEP = 27;
const FIRST = -351;
const LAST = 324;

/** The first 128 bits of 10^exponent, rounded up. */
function leadingBits(exponent: number): bigint {
  const power = 5n ** BigInt(Math.abs(exponent));
  const bits = BigInt(bitLength(power));
  const [numerator, denominator] = exponent < 0 ? [1n << (127n + bits), power] : [power << 128n, 1n << bits];
  return (numerator + denominator - 1n) / denominator;
}

export function powers(): string[] {
  const halves: bigint[] = [];
  for (let exponent = FIRST; exponent <= LAST; exponent += STEP) {
    const bits = leadingBits(exponent);
    halves.push(bits >> 64n, BigInt.asUintN(64, bits));
  }
  const fives = Array.from({ length: STEP }, (_, exponent) => 5n ** BigInt(exponent));
  return [
    `${integer("FIRST_POWER", FIRST)}\n${integer("POWER_STEP", STEP)}`,
    table("The first 128 bits of 10^(FIRST_POWER + n * POWER_STEP), rounded up: high, low.", "POWERS_OF_TEN", "u64", halves),
    table("5^n for n below POWER_STEP.", "POWERS_OF_FIVE", "u64", fives),
  ];
}
