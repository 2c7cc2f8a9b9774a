// Hashing: the SHA-256 compression function over a buffer, without the final padding.
import { mix, Random } from "./_random";

/** The first 32 bits of the fractional parts of the square or cube roots of the first primes. */
function rootFractions(count: i32, degree: i32): Uint32Array {
  const fractions = new Uint32Array(count);
  for (let prime = 2, found = 0; found < count; prime++) {
    let divisor = 2;
    while (prime % divisor != 0) divisor++;
    if (divisor < prime) continue;
    const root = degree == 2 ? Math.sqrt(prime) : Math.cbrt(prime);
    fractions[found++] = <u32>((root - Math.floor(root)) * 4294967296.0);
  }
  return fractions;
}

function rotate(x: u32, bits: u32): u32 {
  return (x >> bits) | (x << (32 - bits));
}

class Sha256 {
  state: Uint32Array = rootFractions(8, 2);
  private constants: Uint32Array = rootFractions(64, 3);
  private schedule: Uint32Array = new Uint32Array(64);

  update(data: Uint8Array): void {
    for (let offset = 0; offset + 64 <= data.length; offset += 64) this.compress(data, offset);
  }

  private compress(data: Uint8Array, offset: i32): void {
    const w = this.schedule;
    for (let i = 0; i < 16; i++) {
      const at = offset + 4 * i;
      w[i] = (<u32>data[at] << 24) | (<u32>data[at + 1] << 16) | (<u32>data[at + 2] << 8) | <u32>data[at + 3];
    }
    for (let i = 16; i < 64; i++) {
      const s0 = rotate(w[i - 15], 7) ^ rotate(w[i - 15], 18) ^ (w[i - 15] >> 3);
      const s1 = rotate(w[i - 2], 17) ^ rotate(w[i - 2], 19) ^ (w[i - 2] >> 10);
      w[i] = w[i - 16] + s0 + w[i - 7] + s1;
    }
    const state = this.state;
    let a = state[0], b = state[1], c = state[2], d = state[3];
    let e = state[4], f = state[5], g = state[6], h = state[7];
    for (let i = 0; i < 64; i++) {
      const t1 = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) + this.constants[i] + w[i];
      const t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
      h = g; g = f; f = e; e = d + t1;
      d = c; c = b; b = a; a = t1 + t2;
    }
    state[0] += a; state[1] += b; state[2] += c; state[3] += d;
    state[4] += e; state[5] += f; state[6] += g; state[7] += h;
  }
}

export function run(n: i32): i32 {
  const random = new Random(13);
  const data = new Uint8Array(1 << 16);
  for (let i = 0; i < data.length; i++) data[i] = random.below(256);
  const hash = new Sha256();
  for (let round = 0; round < n * 50; round++) hash.update(data);
  let checksum = 0;
  for (let i = 0; i < 8; i++) checksum = mix(checksum, hash.state[i]);
  return checksum;
}
