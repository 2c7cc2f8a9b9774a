// The twin of sieve.ts.
#include "_random.h"

static int *primes_below(int limit, int *count) {
  bool *is_prime = malloc(limit);
  memset(is_prime, true, limit);
  for (int i = 2; i * i < limit; i++) {
    if (!is_prime[i]) continue;
    for (int multiple = i * i; multiple < limit; multiple += i) is_prime[multiple] = false;
  }
  int *primes = malloc((limit / 2 + 1) * sizeof *primes), found = 0;
  for (int i = 2; i < limit; i++) {
    if (is_prime[i]) primes[found++] = i;
  }
  free(is_prime);
  *count = found;
  return primes;
}

EXPORT_RUN int run(int n) {
  Random random = {15};
  int checksum = 0;
  for (int round = 0; round < n * 10; round++) {
    int count, *primes = primes_below(400000 + random_below(&random, 100000), &count);
    for (int i = 1; i < count; i++) checksum = mix(checksum, primes[i] - primes[i - 1]);
    free(primes);
  }
  return checksum;
}
