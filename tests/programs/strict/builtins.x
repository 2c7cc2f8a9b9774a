// The compiler's own functions, on the numbers that only strict mode has.

type Level = int<3..=200>;
assert(Level.MIN_VALUE == 3 && Level.MAX_VALUE == 200 && u128.MAX_VALUE == 2 ** 128 - 1 && i128.MIN_VALUE == -(2 ** 127));
assert(int.MAX_VALUE == 2 ** 63 - 1 && uint.MAX_VALUE == 2 ** 64 - 1);

function counts(n: u128) { return (clz(n), ctz(n), popcnt(n)); }
function turned(n: u128, by: u128): (u128, u128) { return (rotl(n, by), rotr(n, by)); }
function magnitude(n: i128): i128 { return abs(n); }
assert(counts(0) == (128, 128, 0) && counts(2 ** 100 + 8) == (27, 3, 2) && counts(2 ** 64) == (63, 64, 1));
assert(turned(3, 127) == (2 ** 127 + 1, 6) && turned(5, 0) == (5, 5) && turned(1, 64) == (2 ** 64, 2 ** 64));
assert(magnitude(-(2 ** 100)) == 2 ** 100 && magnitude(-(2 ** 127)) == -(2 ** 127));

type Meters = class float;
function root(x: float<16>): float<16> { return sqrt(x); }
function longer(a: Meters, b: Meters): Meters { return max(abs(a), b); }
assert(root(2.0) as float == 1.4140625 && longer(-3.0 as Meters, 2.0 as Meters) as float == 3.0);

assert(isInteger<Level>() && !isSigned<Level>() && isSigned<int<-1..=1>>() && isFloat<float<16>>() && isString<string>());
assert(!isInteger<bool>() && !isInteger<char>());
