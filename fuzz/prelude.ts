// What generated programs import. It is a file of its own so that the reducer leaves it alone.

let hash: i32 = 0;

export function mix(value: i32): void {
  hash = rotl<i32>(hash ^ value, 5) * 0x01000193 + 1;
}

/** The hash of everything since the last call. */
export function take(): i32 {
  const result = hash;
  hash = 0;
  return result;
}

/** All NaNs count as one: WebAssembly does not say which one an operation gives. */
export function see<T>(value: T): void {
  if (isFloat<T>()) {
    see<i64>(value != value ? 1 : reinterpret<i64>(<f64>value));
  } else if (sizeof<T>() == 8) {
    mix(<i32>value ^ <i32>(<i64>value >> 32) * 31);
  } else {
    mix(<i32>value);
  }
}

export function seeAll<A>(values: A): void {
  mix(values.length);
  for (let i = 0; i < values.length; i++) see<valueof<A>>(values[i]);
}

export function seeText(text: string): void {
  mix(text.length);
  for (let i = 0; i < text.length; i++) mix(text.charCodeAt(i));
}

/** For a float whose bits will be seen. */
export function notNaN<T>(value: T): T {
  return value != value ? <T>7 : value;
}

export function scatter<A>(values: A, seed: i32): A {
  for (let i = 0; i < values.length; i++) {
    seed = seed * 1103515245 + 12345;
    values[i] = <valueof<A>>(seed >> (seed >>> 27));
  }
  return values;
}

/** An index below `length`, if there is one. */
export function within(index: i32, length: i32): i32 {
  return length > 0 ? <i32>(<u32>index % <u32>length) : 0;
}

export function clip(text: string): string {
  return text.length > 24 ? text.substring(text.length - 12) : text;
}

let litter: StaticArray<i32> | null = null;

/** Allocates objects of the usual sizes and fills them, so that what was freed too early changes. */
export function churn(count: i32): void {
  for (let i = 0; i < count; i++) litter = new StaticArray<i32>(1 + 3 * i).fill(0x5a5a5a5a);
}

export function imul(a: i32, b: i32): i32 {
  return a * b;
}

const FLOATS: StaticArray<f64> = [
  0.0, -0.0, 1.0, -1.0, 0.5, -2.5, 1e-45, 16777217.0, 2147483648.0, -2147483649.0, 1e300, Infinity, -Infinity, NaN,
];
const INTEGERS: StaticArray<i64> = [
  0, 1, -1, 2, -3, 31, 32, 127, -128, 255, 65535, 0x7fffffff, 0x80000000, 0xffffffff, i64.MAX_VALUE, i64.MIN_VALUE,
];

/** One of the values at which arithmetic tends to go wrong. */
export function edge<T>(index: i32): T {
  return isFloat<T>() ? <T>FLOATS[within(index, FLOATS.length)] : <T>INTEGERS[index & 15];
}

export function edges<A>(values: A, seed: i32): A {
  for (let i = 0; i < values.length; i++) values[i] = edge<valueof<A>>(seed + i + (i >> 4));
  return values;
}
