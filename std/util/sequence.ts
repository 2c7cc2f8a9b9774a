// The methods of `Array`, `StaticArray` and the typed arrays that run the user's code: a callback, or an `==`
// that a class may overload. That code may resize an `Array`, so each step reads the length and the element anew.
// As in JavaScript, elements added meanwhile are not visited. `A` is the array's class.

import { bytesOf, clampIndex } from "./elements";

@inline export function forEachIn<A, T>(array: A, action: (value: T, index: i32, array: A) => void): void {
  for (let i = 0, length = array.length; i < length && i < array.length; ++i) action(array.__uget(i), i, array);
}

/** Fills `result`, which is as long as `array`. */
@inline export function mapInto<R, U, A, T>(result: R, array: A, convert: (value: T, index: i32, array: A) => U): R {
  for (let i = 0, length = array.length; i < length && i < array.length; ++i) {
    result.__uset(i, convert(array.__uget(i), i, array));
  }
  return result;
}

@inline export function filterIn<A, T>(array: A, test: (value: T, index: i32, array: A) => bool): Array<T> {
  let result = new Array<T>();
  for (let i = 0, length = array.length; i < length && i < array.length; ++i) {
    let value = array.__uget(i);
    if (ASC_SHRINK_LEVEL == 0) result.__offer(value, test(value, i, array));
    else if (test(value, i, array)) result.push(value);
  }
  return ASC_SHRINK_LEVEL == 0 ? result.__seal() : result;
}

@inline export function reduceIn<A, T, U>(array: A, step: (total: U, value: T, index: i32, array: A) => U, total: U): U {
  for (let i = 0, length = array.length; i < length && i < array.length; ++i) {
    total = step(total, array.__uget(i), i, array);
  }
  return total;
}

@inline export function reduceRightIn<A, T, U>(
  array: A,
  step: (total: U, value: T, index: i32, array: A) => U,
  total: U
): U {
  for (let i = array.length - 1; i >= 0; --i) {
    if (i < array.length) total = step(total, array.__uget(i), i, array);
  }
  return total;
}

/** The first index at which `test` gives `wanted`, or -1. */
@inline export function findIndexIn<A, T>(array: A, test: (value: T, index: i32, array: A) => bool, wanted: bool): i32 {
  for (let i = 0, length = array.length; i < length && i < array.length; ++i) {
    if (test(array.__uget(i), i, array) == wanted) return i;
  }
  return -1;
}

@inline export function findLastIndexIn<A, T>(array: A, test: (value: T, index: i32, array: A) => bool): i32 {
  for (let i = array.length - 1; i >= 0; --i) {
    if (i < array.length && test(array.__uget(i), i, array)) return i;
  }
  return -1;
}

export function indexIn<A, T>(array: A, value: T, from: i32): i32 {
  let i = clampIndex(from, array.length);
  if (ASC_FEATURE_SIMD && ASC_SHRINK_LEVEL == 0 && (isInteger<T>() || isFloat<T>()) && sizeof<T>() <= 8) {
    const LANES = <i32>(16 / sizeof<T>());
    for (let data = array.__data, last = array.length - LANES; i <= last; i += LANES) {
      let equal = equalLanes<T>(__get_element<A, v128>(data + bytesOf<T>(i), 0), value);
      if (v128.any_true(equal)) return i + ctz(i8x16.bitmask(equal)) / <i32>sizeof<T>();
    }
  }
  for (; i < array.length; ++i) {
    if (array.__uget(i) === value) return i;
  }
  return -1;
}

@inline function equalLanes<T>(lanes: v128, value: T): v128 {
  if (isFloat<T>() && sizeof<T>() == 4) return f32x4.eq(lanes, f32x4.splat(<f32>value));
  else if (isFloat<T>()) return f64x2.eq(lanes, f64x2.splat(<f64>value));
  else if (sizeof<T>() == 1) return i8x16.eq(lanes, i8x16.splat(<i8>value));
  else if (sizeof<T>() == 2) return i16x8.eq(lanes, i16x8.splat(<i16>value));
  else if (sizeof<T>() == 4) return i32x4.eq(lanes, i32x4.splat(<i32>value));
  else return i64x2.eq(lanes, i64x2.splat(<i64>value));
}

export function lastIndexIn<A, T>(array: A, value: T, from: i32): i32 {
  for (let i = from < 0 ? from + array.length : min(from, array.length - 1); i >= 0; --i) {
    if (i < array.length && array.__uget(i) === value) return i;
  }
  return -1;
}

/** Unlike `indexOf`, `includes` finds a NaN. */
export function includedIn<A, T>(array: A, value: T, from: i32): bool {
  if (isFloat<T>()) {
    if (isNaN(value)) {
      for (let i = clampIndex(from, array.length); i < array.length; ++i) {
        if (isNaN(array.__uget(i))) return true;
      }
    }
  }
  return indexIn<A, T>(array, value, from) >= 0;
}
