// The twin of _random.ts, and what every C program here needs.
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define EXPORT_RUN __attribute__((export_name("run")))

typedef struct { uint32_t state; } Random;

static inline uint32_t random_next(Random *random) {
  uint32_t x = random->state;
  x ^= x << 13;
  x ^= x >> 17;
  x ^= x << 5;
  return random->state = x;
}

static inline int random_below(Random *random, int limit) { return (int)(random_next(random) >> 1) % limit; }

static inline double random_unit(Random *random) { return (random_next(random) >> 8) / 16777216.0; }

static inline int mix(int checksum, int value) { return checksum * 31 + value; }

static inline int min(int a, int b) { return a < b ? a : b; }

static inline int max(int a, int b) { return a > b ? a : b; }
