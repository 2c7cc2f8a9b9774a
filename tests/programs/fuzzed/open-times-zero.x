// A factor of an open type whose bits are known to be zero.
function nothing(n: int, u: uint): (int, uint) { return (n * (0 as int), (0 as uint) * u); }
assert(nothing(int.MIN_VALUE, uint.MAX_VALUE) == (0, 0));
