function half(n: i32): i32 {
  if (n % 2 != 0) throw new Error(`${n} is odd`);
  return n >> 1;
}
for (const n of [8, 6, 7]) {
  try {
    console.log(`${half(half(n))}`);
  } catch (error) {
    console.log((error as Error).message);
  } finally {
    console.log(`done with ${n}`);
  }
}
