// The generators behind `Math.random` (Vigna's xorshift128+, one word of its state) and `Mathf.random`
// (Blackman and Vigna's xoroshiro64**). One seed starts both.

/** 2^64 divided by the golden ratio. */
const GOLDEN: u64 = 0x9e3779b97f4a7c15;

let seeded: bool = false;
let wideFirst: u64 = 0;
let wideSecond: u64 = 0;
let narrowFirst: u32 = 0;
let narrowSecond: u32 = 0;

/** The finalizer of MurmurHash3. */
function mixWide(value: u64): u64 {
  value = (value ^ value >> 33) * 0xff51afd7ed558ccd;
  value = (value ^ value >> 33) * 0xc4ceb9fe1a85ec53;
  return value ^ value >> 33;
}

/** One step of Ettinger's Mulberry32. */
function mixNarrow(value: u32): u32 {
  value += 0x6d2b79f5;
  value = (value ^ value >> 15) * (value | 1);
  value ^= value + (value ^ value >> 7) * (value | 61);
  return value ^ value >> 14;
}

export function seedGenerators(value: u64): void {
  if (value == 0) value = GOLDEN;
  wideFirst = mixWide(value);
  wideSecond = mixWide(~wideFirst);
  narrowFirst = mixNarrow(<u32>value);
  narrowSecond = mixNarrow(narrowFirst);
  seeded = true;
}

@cold function seedFromHost(): void {
  seedGenerators(reinterpret<u64>(seed()));
}

export function nextDouble(): f64 {
  if (!seeded) seedFromHost();
  const output = wideSecond;
  const mixed = wideFirst ^ wideFirst << 23;
  wideFirst = output;
  wideSecond = mixed ^ mixed >> 17 ^ output ^ output >> 26;
  return reinterpret<f64>(output >> 12 | 0x3ff0000000000000) - 1;
}

export function nextSingle(): f32 {
  if (!seeded) seedFromHost();
  const output = rotl<u32>(narrowFirst * 0x9e3779bb, 5) * 5;
  const mixed = narrowFirst ^ narrowSecond;
  narrowFirst = rotl<u32>(narrowFirst, 26) ^ mixed ^ mixed << 9;
  narrowSecond = rotl<u32>(mixed, 13);
  return reinterpret<f32>(output >> 9 | 0x3f800000) - 1;
}
