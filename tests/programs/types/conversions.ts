// Inference, both cast forms, the portable conversions, and what an assignment does to the bits.
let small = 1, large = 0x100000000, unsigned = 0x80000000, fraction = 1.5, flag = true;
assert(nameof(small) == "i32" && nameof(large) == "i64" && nameof(unsigned) == "u32");
assert(nameof(fraction) == "f64" && nameof(flag) == "bool");

let i8val: i8 = -128;
let u8val: u8 = i8val, i16val: i16 = i8val, u16val: u16 = i8val, f32val: f32 = i8val, u64val: u64 = i8val;
assert(u8val == 128 && i16val == -128 && u16val == 65408 && f32val == -128.0 && u64val == 0xffffffffffffff80);
let i64val: i64 = unsigned, f64val: f64 = unsigned;
assert(i64val == 2147483648 && f64val == 2147483648.0);

function opaque<T>(value: T): T {
  return [value][0];
}
function casts<From, To>(value: From, expected: To): void {
  assert(<To>opaque(value) == expected && (opaque(value) as To) == expected);
}
casts<i32, u8>(300, 44);
casts<i32, i8>(200, -56);
casts<i64, i16>(0x1ffff, -1);
casts<i32, bool>(256, true);
casts<i64, bool>(1 << 32, true);
casts<f64, bool>(NaN, false);
casts<f32, bool>(-0.0, false);
casts<f64, i32>(-3.9, -3);
casts<f64, i32>(1e20, i32.MAX_VALUE);
casts<f64, u32>(-1, 0);
casts<f32, i64>(NaN, 0);
casts<f64, u8>(300.5, 44);
casts<u64, f64>(u64.MAX_VALUE, 18446744073709551616.0);
casts<i32, f32>(16777217, 16777216);
casts<f64, f32>(1e300, Infinity);
assert(u8(opaque(300)) == 44 && i16(opaque(-1.5)) == -1 && bool(opaque(2)) && f32(opaque(3)) / 2 == 1.5);
assert(u64(opaque(-1)) == u64.MAX_VALUE && usize(opaque(7)) == 7 && isize(opaque(-7)) == -7);

// A literal takes the type of its context, and narrow arithmetic wraps before the result is widened.
const byte = opaque<u8>(200);
assert(byte + 100 == 44 && 100 + byte == 300 && <f64>(byte + byte) == 144 && -byte == 56 && ~byte == 55);
assert(<f64>(1 / 2) == 0.5 && <f64>(opaque(1) / 2) == 0 && <i64>(1 << 40) == 1099511627776);
assert(opaque<i8>(-128) / -1 == -128 && abs(opaque<i8>(-128)) == -128 && opaque<u8>(16) ** 2 == 0);
assert(opaque<i8>(-1) == opaque<u8>(255) && opaque<i8>(-1) != opaque<u16>(255));
const lanes: v128 = i32x4(1, 2, 3, opaque(4));
assert(i32x4.extract_lane(lanes, 3) == 4 && lanes == v128.add<i32>(lanes, i32x4.splat(0)));
