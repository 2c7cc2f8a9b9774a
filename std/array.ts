import {
  bytesOf, checkedBytesOf, checkHole, clampIndex, copyElementsWithin, fillElements, maxLengthOf, reverseElements,
  visitElements
} from "./util/elements";
import { E_EMPTYARRAY } from "./util/error";
import {
  filterIn, findIndexIn, findLastIndexIn, forEachIn, includedIn, indexIn, lastIndexIn, mapInto, reduceIn, reduceRightIn
} from "./util/sequence";
import { COMPARATOR, sortedCopy } from "./util/sort";
import { __join_elements } from "./util/string";

const MIN_CAPACITY = 8;

/** Up to this many elements, `shift` moves them down, which keeps the capacity. Above, it moves `dataStart` up. */
const MAX_SHIFT_BY_COPY = 32;

/** An array of `length` zeroed elements with no room to spare. */
export function __array_of<T>(length: i32): Array<T> {
  let size = checkedBytesOf<T>(length);
  let buffer = __allocate<ArrayBuffer>(size);
  let array = __allocate<Array<T>>(offsetof<Array<T>>());
  array.__adopt(buffer, size);
  array.length_ = length;
  return array;
}

/** A growable array. Whatever shortens it zeroes what it drops, so that growing needs no clearing. */
export class Array<T> {
  // Hosts and the optimizer rely on these four fields and their order.
  buffer: ArrayBuffer;
  @unsafe dataStart: usize;
  /** The capacity in bytes, from `dataStart` on. */
  byteLength: i32;
  length_: i32;

  static isArray<U>(value: U): bool {
    if (isArray<U>()) return changetype<usize>(value) != 0;
    else return false;
  }

  /** An empty array with room for `capacity` elements. */
  static create<T>(capacity: i32 = 0): Array<T> {
    let array = new Array<T>(capacity);
    array.length_ = 0;
    return array;
  }

  constructor(length: i32 = 0) {
    let size = max(checkedBytesOf<T>(length), bytesOf<T>(MIN_CAPACITY));
    let buffer = __allocate<ArrayBuffer>(size);
    this.buffer = buffer;
    this.dataStart = buffer.__data;
    this.byteLength = <i32>size;
    this.length_ = length;
  }

  get length(): i32 {
    return this.length_;
  }

  set length(length: i32) {
    if (<u32>length < <u32>this.length_) this.__truncate(length);
    else this.__extend(length);
  }

  @element @operator("[]") __get(index: i32): T {
    __check_index(<u32>index < <u32>this.length_);
    return checkHole<T>(this.__uget(index));
  }

  @element @operator("[]=") __set(index: i32, value: T): void {
    if (<u32>index >= <u32>this.length_) this.__grow(index);
    this.__uset(index, value);
  }

  at(index: i32): T {
    return this[index < 0 ? index + this.length_ : index];
  }

  push(value: T): i32 {
    let length = this.length_;
    if (length * <i32>sizeof<T>() >= this.byteLength) this.__reallocate(length + 1);
    this.__uset(length, value);
    return this.length_ = length + 1;
  }

  pop(): T {
    let last = this.length_ - 1;
    if (last < 0) throw new RangeError(E_EMPTYARRAY);
    let value = this.__uget(last);
    __fill_elements<Array<T>>(this.__address(last), 0, sizeof<T>());
    this.length_ = last;
    return value;
  }

  shift(): T {
    let rest = this.length_ - 1;
    if (rest < 0) throw new RangeError(E_EMPTYARRAY);
    let value = this.__uget(0);
    if (rest > MAX_SHIFT_BY_COPY) {
      this.dataStart += sizeof<T>();
      this.byteLength -= <i32>sizeof<T>();
      if (this.dataStart - this.buffer.__data >= bytesOf<T>(rest)) this.__rewind(rest);
    } else {
      this.__copy(0, this, 1, rest);
      __fill_elements<Array<T>>(this.__address(rest), 0, sizeof<T>());
    }
    this.length_ = rest;
    return value;
  }

  unshift(value: T): i32 {
    let length = this.length_;
    this.__extend(length + 1);
    this.__copy(1, this, 0, length);
    this.__uset(0, value);
    return length + 1;
  }

  concat(other: Array<T>): Array<T> {
    let result = __array_of<T>(this.length_ + other.length_);
    result.__copy(0, this, 0, this.length_);
    result.__copy(this.length_, other, 0, other.length_);
    return result;
  }

  slice(start: i32 = 0, end: i32 = i32.MAX_VALUE): Array<T> {
    start = clampIndex(start, this.length_);
    let count = max(clampIndex(end, this.length_) - start, 0);
    let result = __array_of<T>(count);
    result.__copy(0, this, start, count);
    return result;
  }

  splice(start: i32, deleteCount: i32 = i32.MAX_VALUE): Array<T> {
    let length = this.length_;
    start = clampIndex(start, length);
    let count = max(min(deleteCount, length - start), 0);
    let removed = __array_of<T>(count);
    removed.__copy(0, this, start, count);
    this.__copy(start, this, start + count, length - start - count);
    this.__truncate(length - count);
    return removed;
  }

  flat(): T {
    if (isArray<T>()) {
      let result = __array_of<valueof<T>>(0);
      for (let i = 0; i < this.length_; ++i) {
        let part = changetype<Array<valueof<T>> | null>(this.__uget(i));
        if (part) result.__append(part);
      }
      return changetype<T>(result);
    } else {
      ERROR("flat() needs an array of arrays.");
      return unreachable();
    }
  }

  fill(value: T, start: i32 = 0, end: i32 = i32.MAX_VALUE): Array<T> {
    fillElements<Array<T>, T>(this.dataStart, this.length_, value, start, end);
    return this;
  }

  copyWithin(target: i32, start: i32, end: i32 = i32.MAX_VALUE): Array<T> {
    copyElementsWithin<Array<T>, T>(this.dataStart, this.length_, target, start, end);
    return this;
  }

  reverse(): Array<T> {
    reverseElements<Array<T>, T>(this.dataStart, this.length_);
    return this;
  }

  sort(comparator: (a: T, b: T) => i32 = COMPARATOR<T>()): Array<T> {
    let length = this.length_;
    if (length < 2) return this;
    let sorted = sortedCopy<Array<T>, T>(this, length, comparator);
    if (this.length_ < length) this.__extend(length);
    __copy_elements<Array<T>, StaticArray<T>>(this.dataStart, sorted.__data, bytesOf<T>(length));
    return this;
  }

  indexOf(value: T, fromIndex: i32 = 0): i32 {
    return indexIn<Array<T>, T>(this, value, fromIndex);
  }

  lastIndexOf(value: T, fromIndex: i32 = i32.MAX_VALUE): i32 {
    return lastIndexIn<Array<T>, T>(this, value, fromIndex);
  }

  includes(value: T, fromIndex: i32 = 0): bool {
    return includedIn<Array<T>, T>(this, value, fromIndex);
  }

  // The compiler takes an `__added_` method for one that a class lacks. So subclasses and `isDefined`, which were
  // written for `asc`, do not meet it.
  __added_find(test: (value: T, index: i32, array: Array<T>) => bool): T | undefined {
    for (let i = 0, length = this.length_; i < length && i < this.length_; ++i) {
      let value = this.__uget(i);
      if (test(value, i, this)) return value;
    }
  }

  findIndex(test: (value: T, index: i32, array: Array<T>) => bool): i32 {
    return findIndexIn<Array<T>, T>(this, test, true);
  }

  findLastIndex(test: (value: T, index: i32, array: Array<T>) => bool): i32 {
    return findLastIndexIn<Array<T>, T>(this, test);
  }

  some(test: (value: T, index: i32, array: Array<T>) => bool): bool {
    return findIndexIn<Array<T>, T>(this, test, true) >= 0;
  }

  every(test: (value: T, index: i32, array: Array<T>) => bool): bool {
    return findIndexIn<Array<T>, T>(this, test, false) < 0;
  }

  forEach(action: (value: T, index: i32, array: Array<T>) => void): void {
    forEachIn<Array<T>, T>(this, action);
  }

  map<U>(convert: (value: T, index: i32, array: Array<T>) => U): Array<U> {
    return mapInto<Array<U>, U, Array<T>, T>(__array_of<U>(this.length_), this, convert);
  }

  __added_flatMap<U>(convert: (value: T, index: i32, array: Array<T>) => Array<U>): Array<U> {
    let result = __array_of<U>(0);
    for (let i = 0, length = this.length_; i < length && i < this.length_; ++i) {
      result.__append(convert(this.__uget(i), i, this));
    }
    return result;
  }

  filter(test: (value: T, index: i32, array: Array<T>) => bool): Array<T> {
    return filterIn<Array<T>, T>(this, test);
  }

  reduce<U>(step: (total: U, value: T, index: i32, array: Array<T>) => U, initialValue: U): U {
    return reduceIn<Array<T>, T, U>(this, step, initialValue);
  }

  reduceRight<U>(step: (total: U, value: T, index: i32, array: Array<T>) => U, initialValue: U): U {
    return reduceRightIn<Array<T>, T, U>(this, step, initialValue);
  }

  __added_keys(): Array<i32> {
    return this.map<i32>((_, index) => index);
  }

  __added_values(): Array<T> {
    return this.slice();
  }

  __added_entries(): Array<[i32, T]> {
    return this.map<[i32, T]>((value, index) => [index, value]);
  }

  join(separator: string = ","): string {
    // An element's `toString` could change this array, so objects are joined from a copy.
    let source = this;
    if ((isReference<T>() && !isString<T>()) || __is_compound<T>()) source = this.slice();
    changetype<usize>(source); // Holds it while only its address is in use.
    return __join_elements<T>(source.dataStart, source.length_, separator);
  }

  toString(): string {
    return this.join();
  }

  @inline get __data(): usize {
    return this.dataStart;
  }

  @inline __uget(index: i32): T {
    return __get_element<Array<T>, T>(this.dataStart, index);
  }

  @inline __uset(index: i32, value: T): void {
    __set_element<Array<T>, T>(this.dataStart, index, value);
  }

  /** Makes `index`, which is not below the length, the last element. */
  @noinline __grow(index: i32): void {
    __check_index(index >= 0);
    this.__extend(index + 1);
  }

  /** `push` if `wanted`, with no branch on that. It may leave a value behind the end, which `__seal` clears. */
  @inline __offer(value: T, wanted: bool): void {
    let length = this.length_;
    if (length * <i32>sizeof<T>() >= this.byteLength) this.__reallocate(length + 1);
    this.__uset(length, value);
    this.length_ = length + <i32>wanted;
  }

  @inline __seal(): Array<T> {
    let length = this.length_;
    if (length * <i32>sizeof<T>() < this.byteLength) __fill_elements<Array<T>>(this.__address(length), 0, sizeof<T>());
    return this;
  }

  __append(other: Array<T>): void {
    let length = this.length_;
    let count = other.length_;
    this.__extend(length + count);
    this.__copy(length, other, 0, count);
  }

  __prepend(other: Array<T>): void {
    this.__replace(0, 0, other);
  }

  /** `splice` with elements to insert. */
  __splice(start: i32, deleteCount: i32, ...inserted: Array<T>): Array<T> {
    start = clampIndex(start, this.length_);
    let removed = this.slice(start, start + max(min(deleteCount, this.length_ - start), 0));
    this.__replace(start, removed.length_, inserted);
    return removed;
  }

  /** `reduce` with no initial value. */
  __reduce(step: (total: T, value: T, index: i32, array: Array<T>) => T): T {
    if (this.length_ == 0) throw new TypeError("Reduce of empty array with no initial value");
    let total = this.__uget(0);
    for (let i = 1, length = this.length_; i < length && i < this.length_; ++i) {
      total = step(total, this.__uget(i), i, this);
    }
    return total;
  }

  __pop_or_undefined(): T | undefined {
    if (this.length_ > 0) return this.pop();
  }

  __shift_or_undefined(): T | undefined {
    if (this.length_ > 0) return this.shift();
  }

  __at_or_undefined(index: i32): T | undefined {
    return __element_or_undefined<Array<T>, T>(this, index < 0 ? index + this.length_ : index);
  }

  /** Puts `inserted`, which is another array, in place of `count` elements. */
  private __replace(start: i32, count: i32, inserted: Array<T>): void {
    let length = this.length_;
    let wanted = length - count + inserted.length_;
    if (wanted > length) this.__extend(wanted);
    this.__copy(start + inserted.length_, this, start + count, length - start - count);
    this.__copy(start, inserted, 0, inserted.length_);
    if (wanted < length) this.__truncate(wanted);
  }

  @inline __adopt(buffer: ArrayBuffer, size: usize): void {
    this.buffer = buffer;
    this.dataStart = buffer.__data;
    this.byteLength = <i32>size;
  }

  @inline private __address(index: i32): usize {
    return this.dataStart + bytesOf<T>(index);
  }

  @inline private __copy(to: i32, source: Array<T>, from: i32, count: i32): void {
    __copy_elements<Array<T>, Array<T>>(this.__address(to), source.__address(from), bytesOf<T>(count));
  }

  @inline private __truncate(length: i32): void {
    __fill_elements<Array<T>>(this.__address(length), 0, bytesOf<T>(this.length_ - length));
    this.length_ = length;
  }

  @inline private __extend(length: i32): void {
    if (<u32>length > <u32>this.byteLength / <u32>sizeof<T>()) this.__reallocate(length);
    this.length_ = length;
  }

  /** Moves `length` elements back to the start of the buffer, so that a queue of steady length stops allocating. */
  @noinline private __rewind(length: i32): void {
    let start = this.buffer.__data;
    let gap = this.dataStart - start;
    __copy_elements<Array<T>, Array<T>>(start, this.dataStart, bytesOf<T>(length));
    __fill_elements<Array<T>>(start + bytesOf<T>(length), 0, gap);
    this.dataStart = start;
    this.byteLength += <i32>gap;
  }

  /** Makes room for `needed` elements, which is more than the capacity, and for at least twice the length. */
  @noinline @cold private __reallocate(needed: i32): void {
    let doubled = min(max(this.length_ * 2, MIN_CAPACITY), maxLengthOf<T>());
    let size = max(checkedBytesOf<T>(needed), bytesOf<T>(doubled));
    let buffer = __allocate<ArrayBuffer>(size);
    __copy_elements<Array<T>, Array<T>>(buffer.__data, this.dataStart, <usize>this.byteLength);
    this.__adopt(buffer, size);
  }

  @unsafe private __visit(cookie: u32): void {
    if (isManaged<T>()) visitElements<T>(this.dataStart, this.length_, cookie);
  }
}
