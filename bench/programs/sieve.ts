// Strided array access: the sieve of Eratosthenes, then the gaps between the primes.
import { mix, Random } from "./_random";

function primesBelow(limit: i32): i32[] {
  const isPrime = new Array<bool>(limit).fill(true);
  for (let i = 2; i * i < limit; i++) {
    if (!isPrime[i]) continue;
    for (let multiple = i * i; multiple < limit; multiple += i) isPrime[multiple] = false;
  }
  const primes: i32[] = [];
  for (let i = 2; i < limit; i++) {
    if (isPrime[i]) primes.push(i);
  }
  return primes;
}

export function run(n: i32): i32 {
  const random = new Random(15);
  let checksum = 0;
  for (let round = 0; round < n * 10; round++) {
    const primes = primesBelow(400000 + random.below(100000));
    for (let i = 1; i < primes.length; i++) checksum = mix(checksum, primes[i] - primes[i - 1]);
  }
  return checksum;
}
