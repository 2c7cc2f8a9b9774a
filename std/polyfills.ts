// Integer operations that WebAssembly has no instruction for.

/** Reverses the bytes of an integer. */
export function bswap<T>(value: T): T {
  if (!isInteger<T>()) {
    ERROR("bswap needs an integer type");
    return value;
  } else if (sizeof<T>() == 8) {
    return <T>(<u64>bswap<u32>(<u32>value) << 32 | <u64>bswap<u32>(<u32>(<u64>value >> 32)));
  } else if (sizeof<T>() == 4) {
    return <T>(rotl<u32>(<u32>value & 0xff00ff00, 8) | rotr<u32>(<u32>value & 0x00ff00ff, 8));
  } else if (sizeof<T>() == 2) {
    return <T>(<u32>value << 8 | <u32>value >> 8 & 0xff);
  } else {
    return value;
  }
}
