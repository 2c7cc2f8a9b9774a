import {
  bytesOf, checkedBytesOf, checkHole, clampIndex, copyElementsWithin, fillElements, reverseElements, visitElements
} from "./util/elements";
import {
  filterIn, findIndexIn, findLastIndexIn, forEachIn, includedIn, indexIn, lastIndexIn, mapInto, reduceIn, reduceRightIn
} from "./util/sequence";
import { COMPARATOR, sortedCopy } from "./util/sort";
import { __join_elements } from "./util/string";

/** An array of fixed length whose elements are the object itself. */
@final export class StaticArray<T> {
  static fromArray<T>(source: Array<T>): StaticArray<T> {
    let result = new StaticArray<T>(source.length);
    __copy_elements<StaticArray<T>, Array<T>>(result.__data, source.dataStart, bytesOf<T>(source.length));
    return result;
  }

  static concat<T>(source: StaticArray<T>, other: StaticArray<T>): StaticArray<T> {
    return source.concat<StaticArray<T>>(other);
  }

  static slice<T>(source: StaticArray<T>, start: i32 = 0, end: i32 = i32.MAX_VALUE): StaticArray<T> {
    return source.slice<StaticArray<T>>(start, end);
  }

  constructor(length: i32 = 0) {
    return __allocate<StaticArray<T>>(checkedBytesOf<T>(length));
  }

  @inline get length(): i32 {
    return <i32>(<u32>__size_of(this) / <u32>sizeof<T>());
  }

  @element @operator("[]") __get(index: i32): T {
    __check_index(<u32>index < <u32>this.length);
    return checkHole<T>(this.__uget(index));
  }

  @element @operator("[]=") __set(index: i32, value: T): void {
    __check_index(<u32>index < <u32>this.length);
    this.__uset(index, value);
  }

  at(index: i32): T {
    return this[index < 0 ? index + this.length : index];
  }

  concat<U = Array<T>>(other: U): U {
    let length = this.length;
    let count = other.length;
    let result = instantiate<U>(length + count);
    for (let i = 0; i < length; ++i) result.__uset(i, this.__uget(i));
    for (let i = 0; i < count; ++i) result.__uset(length + i, other.__uget(i));
    return result;
  }

  slice<U = Array<T>>(start: i32 = 0, end: i32 = i32.MAX_VALUE): U {
    start = clampIndex(start, this.length);
    let count = max(clampIndex(end, this.length) - start, 0);
    let result = instantiate<U>(count);
    for (let i = 0; i < count; ++i) result.__uset(i, this.__uget(start + i));
    return result;
  }

  fill(value: T, start: i32 = 0, end: i32 = i32.MAX_VALUE): StaticArray<T> {
    fillElements<StaticArray<T>, T>(this.__data, this.length, value, start, end);
    return this;
  }

  copyWithin(target: i32, start: i32, end: i32 = i32.MAX_VALUE): StaticArray<T> {
    copyElementsWithin<StaticArray<T>, T>(this.__data, this.length, target, start, end);
    return this;
  }

  reverse(): StaticArray<T> {
    reverseElements<StaticArray<T>, T>(this.__data, this.length);
    return this;
  }

  sort(comparator: (a: T, b: T) => i32 = COMPARATOR<T>()): StaticArray<T> {
    let length = this.length;
    if (length < 2) return this;
    let sorted = sortedCopy<StaticArray<T>, T>(this, length, comparator);
    __copy_elements<StaticArray<T>, StaticArray<T>>(this.__data, sorted.__data, bytesOf<T>(length));
    return this;
  }

  indexOf(value: T, fromIndex: i32 = 0): i32 {
    return indexIn<StaticArray<T>, T>(this, value, fromIndex);
  }

  lastIndexOf(value: T, fromIndex: i32 = i32.MAX_VALUE): i32 {
    return lastIndexIn<StaticArray<T>, T>(this, value, fromIndex);
  }

  includes(value: T, fromIndex: i32 = 0): bool {
    return includedIn<StaticArray<T>, T>(this, value, fromIndex);
  }

  findIndex(test: (value: T, index: i32, array: StaticArray<T>) => bool): i32 {
    return findIndexIn<StaticArray<T>, T>(this, test, true);
  }

  findLastIndex(test: (value: T, index: i32, array: StaticArray<T>) => bool): i32 {
    return findLastIndexIn<StaticArray<T>, T>(this, test);
  }

  some(test: (value: T, index: i32, array: StaticArray<T>) => bool): bool {
    return findIndexIn<StaticArray<T>, T>(this, test, true) >= 0;
  }

  every(test: (value: T, index: i32, array: StaticArray<T>) => bool): bool {
    return findIndexIn<StaticArray<T>, T>(this, test, false) < 0;
  }

  forEach(action: (value: T, index: i32, array: StaticArray<T>) => void): void {
    forEachIn<StaticArray<T>, T>(this, action);
  }

  map<U>(convert: (value: T, index: i32, array: StaticArray<T>) => U): Array<U> {
    return mapInto<Array<U>, U, StaticArray<T>, T>(__array_of<U>(this.length), this, convert);
  }

  filter(test: (value: T, index: i32, array: StaticArray<T>) => bool): Array<T> {
    return filterIn<StaticArray<T>, T>(this, test);
  }

  reduce<U>(step: (total: U, value: T, index: i32, array: StaticArray<T>) => U, initialValue: U): U {
    return reduceIn<StaticArray<T>, T, U>(this, step, initialValue);
  }

  reduceRight<U>(step: (total: U, value: T, index: i32, array: StaticArray<T>) => U, initialValue: U): U {
    return reduceRightIn<StaticArray<T>, T, U>(this, step, initialValue);
  }

  join(separator: string = ","): string {
    return __join_elements<T>(changetype<usize>(this), this.length, separator);
  }

  toString(): string {
    return this.join();
  }

  /** The address of the first element. Reading it does not keep the array alive. */
  @inline get __data(): usize {
    return changetype<usize>(this);
  }

  @inline __uget(index: i32): T {
    return __get_element<StaticArray<T>, T>(this, index);
  }

  @inline __uset(index: i32, value: T): void {
    __set_element<StaticArray<T>, T>(this, index, value);
  }

  @unsafe private __visit(cookie: u32): void {
    if (isManaged<T>()) visitElements<T>(this.__data, this.length, cookie);
  }
}
