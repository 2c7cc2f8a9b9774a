// The range limits, each against its definition.
function integer<T>(least: T, most: T, bits: i32, signed: bool): void {
  let span: u64 = 0;
  for (let i = 0; i < bits - i32(signed); i++) span = span * 2 + 1;
  assert(<u64>most == span && <i64>least == (signed ? -1 - <i64>span : 0));
  assert(most + <T>1 == least && isSigned<T>() == signed);
}
integer(i8.MIN_VALUE, i8.MAX_VALUE, 8, true);
integer(u8.MIN_VALUE, u8.MAX_VALUE, 8, false);
integer(i16.MIN_VALUE, i16.MAX_VALUE, 16, true);
integer(u16.MIN_VALUE, u16.MAX_VALUE, 16, false);
integer(i32.MIN_VALUE, i32.MAX_VALUE, 32, true);
integer(u32.MIN_VALUE, u32.MAX_VALUE, 32, false);
integer(i64.MIN_VALUE, i64.MAX_VALUE, 64, true);
integer(u64.MIN_VALUE, u64.MAX_VALUE, 64, false);
integer(isize.MIN_VALUE, isize.MAX_VALUE, ASC_TARGET == 2 ? 64 : 32, true);
integer(usize.MIN_VALUE, usize.MAX_VALUE, ASC_TARGET == 2 ? 64 : 32, false);
assert(bool.MIN_VALUE == 0 && bool.MAX_VALUE == 1);

assert(reinterpret<u32>(f32.MAX_VALUE) == 0x7f7fffff && reinterpret<u32>(f32.MIN_NORMAL_VALUE) == 0x00800000);
assert(f32.MIN_SAFE_INTEGER == -16777215 && f32.MAX_SAFE_INTEGER == 16777215);
assert(reinterpret<u32>(1 + f32.EPSILON) == reinterpret<u32>(1) + 1);
assert(reinterpret<u64>(f64.MAX_VALUE) == 0x7fefffffffffffff && reinterpret<u64>(f64.MIN_NORMAL_VALUE) == 1 << 52);
assert(f64.MIN_SAFE_INTEGER == -9007199254740991 && f64.MAX_SAFE_INTEGER == 9007199254740991);
assert(reinterpret<u64>(1 + f64.EPSILON) == reinterpret<u64>(1) + 1);
// As in `asc` and JavaScript, these are the smallest positive numbers.
assert(reinterpret<u32>(f32.MIN_VALUE) == 1 && reinterpret<u64>(f64.MIN_VALUE) == 1);
