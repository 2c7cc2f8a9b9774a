// What `Array`, `StaticArray` and the typed arrays do alike to a run of elements. `Owner` is the class that owns
// the storage and `data` the address of element 0. Indices are the user's: they are clamped here.

import { BLOCK_MAXSIZE } from "../rt/common";
import { E_HOLEYARRAY, E_INVALIDLENGTH } from "./error";

/** Resolves an index that counts from the end when it is negative, to a position in `0..=length`. */
@inline export function clampIndex(index: i32, length: i32): i32 {
  return index < 0 ? max(index + length, 0) : min(index, length);
}

@inline export function bytesOf<T>(count: i32): usize {
  return <usize>count * sizeof<T>();
}

@inline export function maxLengthOf<T>(): i32 {
  return <i32>(BLOCK_MAXSIZE / sizeof<T>());
}

/** The size of `length` elements. Throws if no object can hold them. */
@inline export function checkedBytesOf<T>(length: i32): usize {
  if (<u32>length > <u32>maxLengthOf<T>()) throw new RangeError(E_INVALIDLENGTH);
  return bytesOf<T>(length);
}

@inline export function checkHole<T>(element: T): T {
  if (isReference<T>() && !isNullable<T>()) {
    if (changetype<usize>(element) == 0) throw new Error(E_HOLEYARRAY);
  }
  return element;
}

@inline export function visitElements<T>(data: usize, length: i32, cookie: u32): void {
  for (let end = data + bytesOf<T>(length); data < end; data += sizeof<T>()) __visit_value<T>(data, cookie);
}

export function fillElements<Owner, T>(data: usize, length: i32, value: T, start: i32, end: i32): void {
  start = clampIndex(start, length);
  end = clampIndex(end, length);
  if (isInteger<T>() && sizeof<T>() == 1) {
    if (start < end) __fill_elements<Owner>(data + <usize>start, <u8>value, <usize>(end - start));
  } else {
    for (let i = start; i < end; ++i) __set_element<Owner, T>(data, i, value);
  }
}

export function copyElementsWithin<Owner, T>(data: usize, length: i32, target: i32, start: i32, end: i32): void {
  target = clampIndex(target, length);
  start = clampIndex(start, length);
  let count = min(clampIndex(end, length) - start, length - target);
  if (count > 0) __copy_elements<Owner, Owner>(data + bytesOf<T>(target), data + bytesOf<T>(start), bytesOf<T>(count));
}

export function reverseElements<Owner, T>(data: usize, length: i32): void {
  let low = data;
  let high = data + bytesOf<T>(length);
  if (ASC_FEATURE_SIMD && ASC_SHRINK_LEVEL == 0 && !__is_compound<T>() && sizeof<T>() <= 8) {
    for (; high - low >= 32; low += 16) {
      high -= 16;
      let front = __get_element<Owner, v128>(low, 0);
      __set_element<Owner, v128>(low, 0, reverseLanes<T>(__get_element<Owner, v128>(high, 0)));
      __set_element<Owner, v128>(high, 0, reverseLanes<T>(front));
    }
  }
  for (; high - low > sizeof<T>(); low += sizeof<T>()) {
    high -= sizeof<T>();
    let front = __get_element<Owner, T>(low, 0);
    __set_element<Owner, T>(low, 0, __get_element<Owner, T>(high, 0));
    __set_element<Owner, T>(high, 0, front);
  }
}

@inline function reverseLanes<T>(lanes: v128): v128 {
  if (sizeof<T>() == 1) return i8x16.shuffle(lanes, lanes, 15, 14, 13, 12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1, 0);
  else if (sizeof<T>() == 2) return i16x8.shuffle(lanes, lanes, 7, 6, 5, 4, 3, 2, 1, 0);
  else if (sizeof<T>() == 4) return i32x4.shuffle(lanes, lanes, 3, 2, 1, 0);
  else return i64x2.shuffle(lanes, lanes, 1, 0);
}
