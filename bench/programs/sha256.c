// The twin of sha256.ts.
#include "_random.h"

typedef struct { uint32_t state[8], constants[64]; } Sha256;

static void root_fractions(uint32_t *fractions, int count, int degree) {
  for (int prime = 2, found = 0; found < count; prime++) {
    int divisor = 2;
    while (prime % divisor != 0) divisor++;
    if (divisor < prime) continue;
    double root = degree == 2 ? sqrt(prime) : cbrt(prime);
    fractions[found++] = (uint32_t)((root - floor(root)) * 4294967296.0);
  }
}

static uint32_t rotate(uint32_t x, int bits) { return x >> bits | x << (32 - bits); }

static void compress(Sha256 *hash, const uint8_t *block) {
  uint32_t w[64], *state = hash->state;
  for (int i = 0; i < 16; i++, block += 4) w[i] = (uint32_t)block[0] << 24 | block[1] << 16 | block[2] << 8 | block[3];
  for (int i = 16; i < 64; i++) {
    uint32_t s0 = rotate(w[i - 15], 7) ^ rotate(w[i - 15], 18) ^ w[i - 15] >> 3;
    uint32_t s1 = rotate(w[i - 2], 17) ^ rotate(w[i - 2], 19) ^ w[i - 2] >> 10;
    w[i] = w[i - 16] + s0 + w[i - 7] + s1;
  }
  uint32_t a = state[0], b = state[1], c = state[2], d = state[3];
  uint32_t e = state[4], f = state[5], g = state[6], h = state[7];
  for (int i = 0; i < 64; i++) {
    uint32_t t1 = h + (rotate(e, 6) ^ rotate(e, 11) ^ rotate(e, 25)) + ((e & f) ^ (~e & g)) + hash->constants[i] + w[i];
    uint32_t t2 = (rotate(a, 2) ^ rotate(a, 13) ^ rotate(a, 22)) + ((a & b) ^ (a & c) ^ (b & c));
    h = g, g = f, f = e, e = d + t1;
    d = c, c = b, b = a, a = t1 + t2;
  }
  state[0] += a, state[1] += b, state[2] += c, state[3] += d;
  state[4] += e, state[5] += f, state[6] += g, state[7] += h;
}

EXPORT_RUN int run(int n) {
  Random random = {13};
  int size = 1 << 16, checksum = 0;
  uint8_t *data = malloc(size);
  for (int i = 0; i < size; i++) data[i] = random_below(&random, 256);
  Sha256 hash;
  root_fractions(hash.state, 8, 2);
  root_fractions(hash.constants, 64, 3);
  for (int round = 0; round < n * 50; round++) {
    for (int offset = 0; offset + 64 <= size; offset += 64) compress(&hash, data + offset);
  }
  for (int i = 0; i < 8; i++) checksum = mix(checksum, hash.state[i]);
  free(data);
  return checksum;
}
