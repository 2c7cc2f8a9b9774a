/** Marsaglia's xorshift generator, so that every build of a program sees the same input. */
export class Random {
  constructor(private state: u32) {}

  next(): u32 {
    let x = this.state;
    x ^= x << 13;
    x ^= x >> 17;
    x ^= x << 5;
    this.state = x;
    return x;
  }

  /** An integer in `0..limit`. */
  below(limit: i32): i32 {
    return <i32>(this.next() >> 1) % limit;
  }

  /** A float in `0..1`. */
  unit(): f64 {
    return <f64>(this.next() >> 8) / 16777216.0;
  }
}

/** Folds a value into a checksum. */
export function mix(checksum: i32, value: i32): i32 {
  return checksum * 31 + value;
}
