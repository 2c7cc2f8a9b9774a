// flags: --enable threads
function exercise<A, T>(): void {
  const array = instantiate<A>(3);
  Atomics.store(array, 1, <T>12);
  assert(Atomics.load(array, 1) == 12 && Atomics.add(array, 1, <T>3) == 12 && Atomics.sub(array, 1, <T>1) == 15);
  assert(Atomics.and(array, 1, <T>7) == 14 && Atomics.or(array, 1, <T>8) == 6 && Atomics.xor(array, 1, <T>3) == 14);
  assert(Atomics.exchange(array, 1, <T>5) == 13);
  assert(Atomics.compareExchange(array, 1, <T>4, <T>9) == 5 && Atomics.compareExchange(array, 1, <T>5, <T>9) == 5);
  assert(array.join() == "0,9,0");
}

exercise<Uint8Array, u8>();
exercise<Int16Array, i16>();
exercise<Int32Array, i32>();
exercise<Uint64Array, u64>();
assert(Atomics.notify(new Int32Array(2), 1, 1) == 0 && Atomics.isLockFree(4) && !Atomics.isLockFree(3));
