// Sorting numbers in their natural order, by one byte after another from the lowest. It is stable.

import { bytesOf } from "./elements";

/** An unsigned integer of no more bits than `value` that orders as `sort()` does: -0 before 0, and NaN last. */
@inline export function rankOf<T>(value: T): u64 {
  const SIGN = <u64>1 << <u64>(8 * sizeof<T>() - 1);
  const ALL = SIGN | (SIGN - 1);
  if (isFloat<T>()) {
    let bits = sizeof<T>() == 4 ? <i64>reinterpret<i32>(<f32>value) : reinterpret<i64>(<f64>value);
    return isNaN(value) ? ALL : (<u64>bits ^ (<u64>(bits >> 63) | SIGN)) & ALL;
  } else {
    return isSigned<T>() ? (<u64>value ^ SIGN) & ALL : <u64>value;
  }
}

@inline function digitOf<T>(value: T, place: i32): i32 {
  return <i32>(rankOf<T>(value) >> <u64>(8 * place)) & 255;
}

/** Sorts one or more numbers. The result is `from` or a new array. */
@noinline export function radixSort<T>(from: StaticArray<T>, length: i32): StaticArray<T> {
  const PLACES = <i32>sizeof<T>();
  let counts = new StaticArray<i32>(256 * PLACES);
  for (let i = 0; i < length; ++i) {
    let value = from.__uget(i);
    for (let place = 0; place < PLACES; ++place) {
      let slot = 256 * place + digitOf<T>(value, place);
      counts.__uset(slot, counts.__uget(slot) + 1);
    }
  }
  let to = __allocate<StaticArray<T>>(bytesOf<T>(length));
  for (let place = 0; place < PLACES; ++place) {
    let row = 256 * place;
    if (counts.__uget(row + digitOf<T>(from.__uget(0), place)) == length) continue;
    // Each count becomes the position of the next element with that digit.
    for (let slot = row, position = 0; slot < row + 256; ++slot) {
      let count = counts.__uget(slot);
      counts.__uset(slot, position);
      position += count;
    }
    for (let i = 0; i < length; ++i) {
      let value = from.__uget(i);
      let slot = row + digitOf<T>(value, place);
      let position = counts.__uget(slot);
      counts.__uset(slot, position + 1);
      to.__uset(position, value);
    }
    let sorted = to;
    to = from;
    from = sorted;
  }
  return from;
}
