// Only as many bits of the count matter as name a bit of the left type, and `>>>` is logical in that width.
function shifts<T>(bits: i32, top: T): void {
  const one = <T>1;
  for (let count = 0; count < 3 * bits; count++) {
    const by = <T>count;
    const rest = count % bits;
    let power: u64 = 1;
    for (let i = 0; i < rest; i++) power *= 2;
    let below: u64 = 1;
    for (let i = rest; i < bits - 1; i++) below *= 2;
    assert((one << by) == <T>power);
    assert((top >>> by) == <T>below);
    assert((top >> by) == (isSigned<T>() ? <T>(0 - below) : <T>below));
    assert(rotl(one, by) == <T>power && rotr(top, by) == <T>below);
    assert(nameof(top >>> by) == nameof<T>() && nameof(top << by) == nameof<T>());
  }
}
shifts<i8>(8, i8.MIN_VALUE);
shifts<u8>(8, 0x80);
shifts<i16>(16, i16.MIN_VALUE);
shifts<u16>(16, 0x8000);
shifts<i32>(32, i32.MIN_VALUE);
shifts<u32>(32, 0x80000000);
shifts<i64>(64, i64.MIN_VALUE);
shifts<u64>(64, 0x8000000000000000);
shifts<isize>(sizeof<isize>() * 8, isize.MIN_VALUE);
shifts<usize>(sizeof<usize>() * 8, <usize>isize.MIN_VALUE);

// The count is converted to the left type.
function mixed(wide: i64, count: u8): i64 {
  return wide << count;
}
assert(mixed(1, 40) == 1099511627776);
assert(<u8>200 << 4 == 128 && <i8>-128 >>> 1 == 64 && <i8>-128 >> 1 == -64);
