import { bytesOf, clampIndex, copyElementsWithin, fillElements, reverseElements } from "./elements";
import { E_INVALIDLENGTH } from "./error";
import {
  findIndexIn, findLastIndexIn, forEachIn, includedIn, indexIn, lastIndexIn, mapInto, reduceIn, reduceRightIn
} from "./sequence";
import { COMPARATOR, sortedCopy } from "./sort";
import { __join_elements } from "./string";

/**
 * The methods of all typed arrays. `T` is the element type and `Self` the class that extends this one. `Input` is
 * what a store accepts: `T` widened to 32 bits. A signed `Input` for an unsigned `T` is clamped instead of wrapped.
 */
export abstract class TypedArray<T, Input, Self> extends ArrayBufferView {
  constructor(length: i32) {
    super(length, <i32>alignof<T>());
  }

  @inline get length(): i32 {
    return this.byteLength >>> <i32>alignof<T>();
  }

  @element @operator("[]") __get(index: i32): T {
    __check_index(<u32>index < <u32>this.length);
    return this.__uget(index);
  }

  @element @operator("[]=") __set(index: i32, value: Input): void {
    __check_index(<u32>index < <u32>this.length);
    this.__uset(index, toElement<T, Input, Input>(value));
  }

  at(index: i32): T {
    return this[index < 0 ? index + this.length : index];
  }

  set<U>(source: U, offset: i32 = 0): void {
    let count = source.length;
    __check_index(offset >= 0 && count <= this.length - offset);
    if (source instanceof ArrayBufferView) {
      if (keepsBits<T, Input, valueof<U>>()) {
        let target = this.dataStart + bytesOf<T>(offset);
        __copy_elements<ArrayBufferView, ArrayBufferView>(target, source.dataStart, bytesOf<T>(count));
      } else {
        // Converting in place could overwrite elements before they are read.
        this.__convert(source.buffer == this.buffer ? source.slice() : source, offset);
      }
    } else {
      this.__convert(source, offset);
    }
  }

  slice(begin: i32 = 0, end: i32 = i32.MAX_VALUE): Self {
    begin = clampIndex(begin, this.length);
    let count = max(clampIndex(end, this.length) - begin, 0);
    let result = instantiate<Self>(count);
    __copy_elements<Self, Self>(result.dataStart, this.dataStart + bytesOf<T>(begin), bytesOf<T>(count));
    return result;
  }

  subarray(begin: i32 = 0, end: i32 = i32.MAX_VALUE): Self {
    begin = clampIndex(begin, this.length);
    let count = max(clampIndex(end, this.length) - begin, 0);
    return viewOf<Self>(this.buffer, this.dataStart + bytesOf<T>(begin), <i32>bytesOf<T>(count));
  }

  fill(value: Input, start: i32 = 0, end: i32 = i32.MAX_VALUE): Self {
    fillElements<ArrayBufferView, T>(this.dataStart, this.length, toElement<T, Input, Input>(value), start, end);
    return this.__self;
  }

  copyWithin(target: i32, start: i32, end: i32 = i32.MAX_VALUE): Self {
    copyElementsWithin<ArrayBufferView, T>(this.dataStart, this.length, target, start, end);
    return this.__self;
  }

  reverse(): Self {
    reverseElements<ArrayBufferView, T>(this.dataStart, this.length);
    return this.__self;
  }

  sort(comparator: (a: T, b: T) => i32 = COMPARATOR<T>()): Self {
    let length = this.length;
    if (length < 2) return this.__self;
    let sorted = sortedCopy<ArrayBufferView, T>(this, length, comparator);
    __copy_elements<ArrayBufferView, StaticArray<T>>(this.dataStart, sorted.__data, bytesOf<T>(length));
    return this.__self;
  }

  indexOf(value: T, fromIndex: i32 = 0): i32 {
    return indexIn<Self, T>(this.__self, value, fromIndex);
  }

  lastIndexOf(value: T, fromIndex: i32 = i32.MAX_VALUE): i32 {
    return lastIndexIn<Self, T>(this.__self, value, fromIndex);
  }

  includes(value: T, fromIndex: i32 = 0): bool {
    return includedIn<Self, T>(this.__self, value, fromIndex);
  }

  findIndex(test: (value: T, index: i32, array: Self) => bool): i32 {
    return findIndexIn<Self, T>(this.__self, test, true);
  }

  findLastIndex(test: (value: T, index: i32, array: Self) => bool): i32 {
    return findLastIndexIn<Self, T>(this.__self, test);
  }

  some(test: (value: T, index: i32, array: Self) => bool): bool {
    return findIndexIn<Self, T>(this.__self, test, true) >= 0;
  }

  every(test: (value: T, index: i32, array: Self) => bool): bool {
    return findIndexIn<Self, T>(this.__self, test, false) < 0;
  }

  forEach(action: (value: T, index: i32, array: Self) => void): void {
    forEachIn<Self, T>(this.__self, action);
  }

  map(convert: (value: T, index: i32, array: Self) => T): Self {
    return mapInto<Self, T, Self, T>(instantiate<Self>(this.length), this.__self, convert);
  }

  filter(test: (value: T, index: i32, array: Self) => bool): Self {
    let length = this.length;
    let kept = instantiate<Self>(length);
    let count = 0;
    for (let i = 0; i < length; ++i) {
      let value = this.__uget(i);
      kept.__uset(count, value);
      count += <i32>test(value, i, this.__self);
    }
    return count == length ? kept : kept.slice(0, count);
  }

  reduce<U>(step: (total: U, value: T, index: i32, array: Self) => U, initialValue: U): U {
    return reduceIn<Self, T, U>(this.__self, step, initialValue);
  }

  reduceRight<U>(step: (total: U, value: T, index: i32, array: Self) => U, initialValue: U): U {
    return reduceRightIn<Self, T, U>(this.__self, step, initialValue);
  }

  join(separator: string = ","): string {
    changetype<usize>(this); // Holds it while only its address is in use.
    return __join_elements<T>(this.dataStart, this.length, separator);
  }

  toString(): string {
    return this.join();
  }

  @inline __uget(index: i32): T {
    return __get_element<ArrayBufferView, T>(this.dataStart, index);
  }

  @inline __uset(index: i32, value: T): void {
    __set_element<ArrayBufferView, T>(this.dataStart, index, value);
  }

  @inline private get __self(): Self {
    return changetype<Self>(this);
  }

  private __convert<U>(source: U, offset: i32): void {
    for (let i = 0, count = source.length; i < count; ++i) {
      this.__uset(offset + i, toElement<T, Input, valueof<U>>(unchecked(source[i])));
    }
  }
}

/** The body of each class's `wrap`. A `length` of -1 means the rest of the buffer. */
export function wrapBuffer<Self>(buffer: ArrayBuffer, byteOffset: i32, length: i32): Self {
  const SIZE = <i32>sizeof<valueof<Self>>();
  __check_index(<u32>byteOffset <= <u32>buffer.byteLength && (byteOffset & (SIZE - 1)) == 0);
  let rest = buffer.byteLength - byteOffset;
  if (length == -1 ? (rest & (SIZE - 1)) != 0 : <u32>length > <u32>rest / <u32>SIZE) {
    throw new RangeError(E_INVALIDLENGTH);
  }
  return viewOf<Self>(buffer, buffer.__data + <usize>byteOffset, length == -1 ? rest : length * SIZE);
}

@inline function viewOf<Self>(buffer: ArrayBuffer, dataStart: usize, byteLength: i32): Self {
  let view = __allocate<Self>(offsetof<Self>());
  view.buffer = buffer;
  view.dataStart = dataStart;
  view.byteLength = byteLength;
  return view;
}

/** Whether `toElement` leaves the bits of a `From` as they are. */
@inline function keepsBits<T, Input, From>(): bool {
  let clamps = isSigned<Input>() && !isSigned<T>() && isSigned<From>();
  return sizeof<From>() == sizeof<T>() && isFloat<From>() == isFloat<T>() && !clamps;
}

/** Converts as a cast does, except that an integer array takes what is not finite as 0, and that it may clamp. */
@inline function toElement<T, Input, From>(value: From): T {
  if (isInteger<T>() && isFloat<From>()) {
    if (!isFinite(value)) return <T>0;
  }
  if (isInteger<T>() && isSigned<Input>() && !isSigned<T>()) {
    if (isFloat<From>()) return <T>min<f64>(max<f64>(<f64>value, 0), 255);
    else if (isSigned<From>()) return <T>min<i64>(max<i64>(<i64>value, 0), 255);
    else return <T>min<u64>(<u64>value, 255);
  } else {
    return <T>value;
  }
}
