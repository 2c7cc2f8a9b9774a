// asx run examples/hello.ts
// asx run examples/hello.ts -O3 --invoke countPrimes 10000000

export function countPrimes(limit: i32): i32 {
  const composite = new Uint8Array(limit + 1);
  let count = 0;
  for (let n = 2; n <= limit; n++) {
    if (composite[n]) continue;
    count++;
    for (let multiple = 2 * n; multiple <= limit; multiple += n) composite[multiple] = 1;
  }
  return count;
}

console.log(`Hello! There are ${countPrimes(1000)} primes below 1000.`);
