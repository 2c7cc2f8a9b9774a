// What the comparisons with Node leave out, and one case of each table.

function near(actual: f64, expected: f64): bool {
  return abs(reinterpret<i64>(actual) - reinterpret<i64>(expected)) <= 1;
}

assert(near(Math.sin(1e22), -0.8522008497671888) && near(Math.exp(1), Math.E) && near(Math.log(10), Math.LN10));
assert(Math.pow(10, 15) == 1e15 && Math.pow(-2, 3) == -8 && Math.log2(1024) == 10 && Math.log10(1000) == 3);
assert(Math.cbrt(-27) == -3 && Math.hypot(3, 4) == 5 && Mathf.pow(3, 4) == 81);

assert(NativeMath.rem(5, 2) == 1 && NativeMath.rem(7, 2) == -1 && NativeMath.rem(1, Infinity) == 1);
assert(isNaN(NativeMath.rem(1, 0)) && Object.is(NativeMath.rem(-4, 2), -0.0));
assert(NativeMath.scalbn(1, -1074) == f64.MIN_VALUE && NativeMath.scalbn(f64.MIN_VALUE, 2097) == 8.98846567431158e307);
assert(NativeMath.scalbn(1, i32.MAX_VALUE) == Infinity && NativeMathf.scalbn(3, -1) == 1.5);
NativeMath.sincos(2);
assert(near(NativeMath.sincos_sin, 0.9092974268256817) && near(NativeMath.sincos_cos, -0.4161468365471424));

assert(ipow32(3, 4) == 81 && ipow32(2, 32) == 0 && ipow32(2, -1) == 0 && ipow32(-1, -3) == -1);
assert(ipow64(10, 18) == 1000000000000000000 && ipow64(0, 0) == 1);

// A seed gives the sequence that it gives with asc.
NativeMath.seedRandom(1);
assert(reinterpret<u64>(Math.random() + 1) == 4610633093528500165);
assert(reinterpret<u64>(Math.random() + 1) == 4607435947926184080);
assert(reinterpret<u32>(Mathf.random() + 1) == 1069237832);
assert(reinterpret<u32>(Mathf.random() + 1) == 1068425817);
NativeMath.seedRandom(0);
assert(reinterpret<u64>(Math.random() + 1) == 4611204101335760983);
