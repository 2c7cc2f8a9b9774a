/** The same number, of which the optimizer knows nothing: no memory has that many pages. */
export function opaque(value: i32): i32 {
  return value ^ (<i32>memory.size() >> 24) ^ (value << 1) * (<i32>memory.size() >> 25);
}
