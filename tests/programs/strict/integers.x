// Ranges, open and fixed-width integers, and narrowing.

type Level = int<0..=255>;
const SIDE = 16;
type Cell = int<0..SIDE * SIDE>;

// A literal has its own range, and arithmetic is exact.
let five: int<5..=5> = 5;
function sum(a: Level, b: Level): int<0..=510> { return a + b; }
function difference(a: Level, b: Level): int<-255..=255> { return a - b; }
function product(a: int<-3..=4>, b: int<-5..=2>): int<-20..=15> { return a * b; }
function quotient(a: int<-100..=50>, b: int<-2..=3>): int<-100..=100> { return a / b; }
function rest(a: int<-100..=50>, b: int<1..=7>): int<-6..=6> { return a % b; }
function negated(a: Level): int<-255..=0> { return -a; }
function squared(a: int<-3..=2>): int<0..=9> { return a ** 2; }
function cell(x: int<0..SIDE>, y: int<0..SIDE>): Cell { return y * SIDE + x; }
assert(five == 5 && sum(255, 255) == 510 && difference(0, 255) == -255 && product(-3, -5) == 15);
assert(quotient(-7, 2) == -3 && quotient(7, -2) == -3 && rest(-7, 3) == -1 && negated(9) == -9);
assert(squared(-3) == 9 && cell(15, 15) == 255);

// A result may need a wider machine type than its operands.
type Word = int<0..=4294967295>;
type Long = int<-9223372036854775808..=9223372036854775807>;
function wordProduct(a: Word, b: Word) { return a * b; }
function longProduct(a: Long, b: Long) { return a * b; }
function longQuotient(a: Long, b: Long) { return a / b; }
assert(wordProduct(4294967295, 4294967295) == 18446744065119617025);
assert(longProduct(-9223372036854775808, 9223372036854775807) == -85070591730234615856620279821087277056);
assert(longQuotient(-9223372036854775808, -1) == 9223372036854775808);

// A range may lie in neither `i128` nor `u128`.
function half(a: int<-1..=2 ** 128 - 2>) { return a / 2; }
function isNegative(a: int<-1..=2 ** 128 - 2>) { return a < 0; }
assert(half(340282366920938463463374607431768211454) == 170141183460469231731687303715884105727 && half(-1) == 0);
assert(isNegative(-1) && !isNegative(340282366920938463463374607431768211454));

// `int` on an immutable binding infers its bounds. Elsewhere it is open.
let inferred: int = 200;
let small: Level = inferred;
let mut total = small;
total += 1000000000000;
assert(total == 1000000000200);
let mut natural: uint = 18446744073709551614;
natural++;
assert(natural == 18446744073709551615 && natural > total);
function factorial(n: int): int { return n <= 1 ? 1 : n * factorial(n - 1); }
function power(base: int, exponent: int): int { return base ** exponent; }
function mixed(a: uint, b: int): int { return a + b; }
assert(factorial(20) == 2432902008176640000 && power(-2, 63) == -9223372036854775808 && power(7, 0) == 1);
assert(mixed(9223372036854775808, -1) == 9223372036854775807);

// Fixed widths wrap, and have the bit operations.
function addBytes(a: uint<8>, b: u8): u8 { return a + b; }
function divide(a: int<32>, b: i32): i32 { return a / b; }
function divideBytes(a: i8, b: i8): i8 { return a / b; }
function scramble(mut x: u32): u32 { x ^= x << 13; x ^= x >> 17; return x ^ x << 5; }
function widened(a: u8, b: i32): i32 { return a * b; }
assert(addBytes(200, 100) == 44 && divide(-2147483648, -1) == -2147483648 && divideBytes(-128, -1) == -128);
assert(scramble(1) == 270369 && widened(255, 1000) == 255000);
let mask: u16 = ~0;
let flag: u32 = 1 << 31;
assert(mask == 65535 && (mask & ~0xff) == 0xff00 && flag == 2147483648 && -mask == 1);

function wideProduct(a: uint<128>, b: u128): u128 { return a * b; }
function wideShift(a: int<128>, by: i32): (i128, i128, i128) { return (a << by, a >> by, a >>> by); }
function wideDivision(a: i128, b: i128): (i128, i128) { return (a / b, a % b); }
assert(wideProduct(0xffffffffffffffffffffffffffffffff, 3) == 0xfffffffffffffffffffffffffffffffd);
assert(wideShift(-256, 4) == (-4096, -16, 0x0ffffffffffffffffffffffffffffff0));
assert(wideShift(-1, 100) == (-(2 ** 100), -1, 0xfffffff) && wideShift(5, 0) == (5, 5, 5));
assert(wideDivision(-(10 ** 30) - 7, 10 ** 20) == (-(10 ** 10), -7) && wideDivision(-(2 ** 127), -1) == (-(2 ** 127), 0));
assert(`${wideProduct(10 ** 20, 10 ** 18)}` == "100000000000000000000000000000000000000");

// A comparison narrows an immutable binding.
function clamp(n: int): Level { return n < 0 ? 0 : n > 255 ? 255 : n; }
function digit(n: u8): int<0..=9>? { if (n >= 10) return nil; return n; }
function between(n: int): int<1..=9> { if (0 < n && n < 10) return n; return 1; }
function nonZero(n: int<0..=9>): int<1..=9> { return n != 0 ? n : 1; }
function below(n: Level, limit: int<0..=10>): int<0..=9> { return n < limit ? n : 0; }
function stillOpen(n: int): int { return n > 0 ? n + 1 : n * n; }
function stillWraps(n: u8): u8 { return n < 10 ? n + 250 : 0; }
function limited(n: int): Level { return min(max(n, 0), 255); }
function distance(a: Level, b: Level): Level { return abs(a - b); }
assert(clamp(-4) == 0 && clamp(300) == 255 && clamp(7) == 7 && digit(9) == 9 && digit(10) == nil);
assert(between(9) == 9 && between(10) == 1 && nonZero(0) == 1 && below(9, 10) == 9);
assert(stillOpen(1) == 2 && stillWraps(9) == 3 && limited(-1) == 0 && limited(999) == 255 && distance(3, 200) == 197);

// A union of ranges works as a number.
function either(first: bool): int<1..=1> | int<10..=10> { return first ? 1 : 10; }
function doubled(n: i8 | u16): int<-256..=131070> { return n * 2; }
function scattered(n: int<-5..=200>): i8 | u8 { return n; }
assert(either(true) + either(false) == 11 && doubled(-128) == -256 && doubled(65535) == 131070);
assert(scattered(-5) == -5 && scattered(200) == 200);

// Casts.
function wrap(n: int): u8 { return n as u8; }
function check(n: int): Level? { return n as? Level; }
function force(n: u64): Level { return n as! Level; }
assert(wrap(300) == 44 && wrap(-1) == 255 && check(255) == 255 && check(256) == nil && force(7) == 7);
assert(wrap(200) as i8 == -56 && -1 as u128 == 0xffffffffffffffffffffffffffffffff);

// Storage is as narrow as the range, and any integer indexes an array.
assert(sizeof<Level>() == 1 && sizeof<int<-1..=128>>() == 2 && sizeof<int<0..=65536>>() == 4);
assert(sizeof<Word>() == 4 && sizeof<int>() == 8 && sizeof<u128>() == 16);
let steps: int<-100..=100>[] = [-100, 0, 100];
let wide: u128 = 2;
assert(steps[wide] == 100 && steps[total - total] == -100 && steps[natural - natural] == -100);

function describe(n: int<0..=3>): string {
  switch (n) {
    case 0: return "none";
    case 1: case 2: return "few";
    case 3: return "many";
  }
}
assert(describe(0) == "none" && describe(2) == "few" && describe(3) == "many");
