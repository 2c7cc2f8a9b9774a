// A mask that is negative keeps the upper bits, so a narrowing cast must still drop them.
function narrowed(x: i32): i32 {
  return <i16>(x & -2);
}
assert(narrowed(524287) == -2 && <i32><i16>(-1 & 524287) == -1);
