import { MAX_DOUBLE_LENGTH, decimalCount32, dtoa_buffered, itoa_buffered } from "util/number";

assert(i8.MIN_VALUE.toString() == "-128" && u16.MAX_VALUE.toString(16) == "ffff");
assert(i32.MIN_VALUE.toString() == "-2147483648" && u32.MAX_VALUE.toString() == "4294967295");
assert(i64.MIN_VALUE.toString() == "-9223372036854775808" && u64.MAX_VALUE.toString(36) == "3w5e11264sgsf");
assert(usize.MAX_VALUE.toString(2).length == <i32>sizeof<usize>() * 8);
assert(isize.MAX_VALUE > 0 && isize.MIN_VALUE == ~isize.MAX_VALUE);
assert(f64.MIN_VALUE.toString() == "5e-324" && f64.MAX_VALUE.toString() == "1.7976931348623157e+308");
assert(f32.MIN_VALUE.toString() == "1e-45" && f32.MAX_VALUE.toString() == "3.4028235e+38");
assert((1e23).toString() == "1e+23" && (1e20).toString() == "100000000000000000000.0" && (-0.0).toString() == "0.0");
assert(f64.NaN.toString() == "NaN" && f32.NEGATIVE_INFINITY.toString() == "-Infinity");
assert((255.5).toString(16) == "ff.8");

assert(i32.parse("0x7f") == 127 && i32.parse("-0b101") == -5 && i32.parse("0o17") == 15 && i32.parse("011") == 11);
assert(i32.parse("zz") == 0 && i32.parse("zz", 36) == 1295 && i8.parse("200") == -56 && u8.parse("-1") == 255);
assert(u64.parse("18446744073709551615") == u64.MAX_VALUE);
assert(isNaN(parseInt("")) && isNaN(parseInt("1", 37)) && parseInt("0b11", 16) == 0xb11);
assert(parseInt("123456789012345678901234567890") == 1.2345678901234568e29);
assert(parseFloat("9007199254740993") == 9007199254740992 && parseFloat("9007199254740993.01") == 9007199254740994);
assert(bool.parse(" true ") && !bool.parse("True"));
assert(F64.isInteger(3) && !F64.isInteger(Infinity) && !F32.isSafeInteger(16777216) && Number.EPSILON == f64.EPSILON);
assert(Object.is<f64>(NaN, NaN) && !Object.is<f32>(0.0, -0.0) && Object.is("a", "a"));
assert(bswap<u64>(0x0102030405060708) == 0x0807060504030201 && bswap<i16>(0x1280) == -32750);

const buffer = memory.data(MAX_DOUBLE_LENGTH * 2);
function written(units: u32): string {
  return String.UTF16.decodeUnsafe(buffer, <usize>units * 2);
}
assert(written(itoa_buffered<i8>(buffer, -128)) == "-128" && written(itoa_buffered<u64>(buffer, 0)) == "0");
assert(written(dtoa_buffered<f64>(buffer, -0.0000012345678901234567)) == "-0.0000012345678901234567");
assert(decimalCount32(9) == 1 && decimalCount32(100000) == 6 && decimalCount32(u32.MAX_VALUE) == 10);

const bytes: i8[] = [-128, -128];
const longs: i64[] = [i64.MIN_VALUE, 7];
const shorts: i16[] = [-32768];
assert(bytes.join("") == "-128-128" && longs.join(", ") == "-9223372036854775808, 7" && shorts.join() == "-32768");
assert([0.5, 1e21].join() == "0.5,1e+21" && [true, false].join() == "true,false");
