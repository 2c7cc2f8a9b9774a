// A stable merge sort whose inner loop has no branch that depends on the data.
//
// Runs are cut evenly, so two neighbours differ in length by at most one. Such a pair can be merged from both ends
// at once with no test for an exhausted run, which also gives the processor two independent chains of work.
//
// As in JavaScript, the sort works on a copy. A comparator that changes the array or throws cannot disturb it, and
// the result is a permutation of the input whatever the comparator answers.

import { bytesOf, checkedBytesOf } from "./elements";
import { radixSort, rankOf } from "./radix-sort";

/** From this many elements for each byte of one, numbers in their natural order are sorted faster by digits. */
const RADIX_LENGTH_PER_BYTE = 64;

/** Below this many elements, testing whether two runs are already in order costs more than it saves. */
const PRESORTED_TEST_LENGTH = 16;

/** The order of `sort()`: ascending, with -0 before 0, and NaN or null last. */
@inline export function COMPARATOR<T>(): (a: T, b: T) => i32 {
  return (a: T, b: T): i32 => compareAscending<T>(a, b);
}

@inline function compareAscending<T>(a: T, b: T): i32 {
  if (isFloat<T>()) {
    return compareAscending<u64>(rankOf<T>(a), rankOf<T>(b));
  } else if (isBoolean<T>()) {
    return <i32>a - <i32>b;
  } else if (isString<T>()) {
    let aIsNull = changetype<usize>(a) == 0;
    let bIsNull = changetype<usize>(b) == 0;
    if (aIsNull || bIsNull) return <i32>aIsNull - <i32>bIsNull;
    return changetype<string>(a).localeCompare(changetype<string>(b));
  } else {
    return <i32>(a > b) - <i32>(a < b);
  }
}

/** The elements of `array`, whose storage belongs to `Owner`, in order. */
@inline export function sortedCopy<Owner, T>(array: Owner, length: i32, compare: (a: T, b: T) => i32): StaticArray<T> {
  let copy = __allocate<StaticArray<T>>(checkedBytesOf<T>(length));
  __copy_elements<StaticArray<T>, Owner>(copy.__data, array.__data, bytesOf<T>(length));
  if (ASC_SHRINK_LEVEL == 0 && (isInteger<T>() || isFloat<T>()) && sizeof<T>() <= 8) {
    let isLong = length >= RADIX_LENGTH_PER_BYTE * <i32>sizeof<T>();
    if (isLong && compare == COMPARATOR<T>()) return radixSort<T>(copy, length);
  }
  return mergeSort<T>(copy, length, compare);
}

/** Sorts the `length` elements at an address. Libraries import it. */
export function SORT<T>(data: usize, length: i32, compare: (a: T, b: T) => i32): void {
  if (length < 2) return;
  let copy = new StaticArray<T>(length);
  memory.copy(copy.__data, data, bytesOf<T>(length));
  memory.copy(data, changetype<usize>(mergeSort<T>(copy, length, compare)), bytesOf<T>(length));
}

/** Sorts two or more elements. The result is `from` or a new array. */
function mergeSort<T>(from: StaticArray<T>, length: i32, compare: (a: T, b: T) => i32): StaticArray<T> {
  // At each depth there are 2^depth runs. The deepest have one element or two.
  let depth = 31 - clz(length - 1);
  for (let run = 0, start = 0; start < length; ) {
    let end = runStart(++run, depth, length);
    if (end - start == 2) {
      let first = from.__uget(start);
      let second = from.__uget(start + 1);
      let swap = compare(first, second) > 0;
      from.__uset(start + <i32>swap, first);
      from.__uset(start + <i32>!swap, second);
    }
    start = end;
  }
  let to = __allocate<StaticArray<T>>(bytesOf<T>(length));
  for (; depth > 0; --depth) {
    for (let run = 0, start = 0; start < length; run += 2) {
      let end = runStart(run + 2, depth, length);
      merge<T>(from, to, start, runStart(run + 1, depth, length), end, compare);
      start = end;
    }
    let merged = to;
    to = from;
    from = merged;
  }
  return from;
}

@inline function runStart(run: i32, depth: i32, length: i32): i32 {
  return <i32>((<u64>run * <u64>length) >> <u64>depth);
}

/** `a` or `b`, which stand at `i` and `j`. Engines branch to choose between two floats, but not between two indices. */
@inline function choose<T>(from: StaticArray<T>, first: bool, i: i32, a: T, j: i32, b: T): T {
  if (isFloat<T>() || __is_compound<T>()) return from.__uget(j + ((i - j) & -<i32>first));
  else return select<T>(a, b, first);
}

@inline function merge<T>(
  from: StaticArray<T>,
  to: StaticArray<T>,
  start: i32,
  middle: i32,
  end: i32,
  compare: (a: T, b: T) => i32
): void {
  if (end - start >= PRESORTED_TEST_LENGTH && compare(from.__uget(middle - 1), from.__uget(middle)) <= 0) {
    let offset = bytesOf<T>(start);
    __copy_elements<StaticArray<T>, StaticArray<T>>(to.__data + offset, from.__data + offset, bytesOf<T>(end - start));
    return;
  }
  let left = start, right = middle, front = start;
  let leftLast = middle - 1, rightLast = end - 1, back = end - 1;
  do {
    let a = from.__uget(left), b = from.__uget(right);
    let swap = compare(a, b) > 0;
    to.__uset(front++, choose<T>(from, swap, right, b, left, a));
    right += <i32>swap;
    left += <i32>!swap;

    a = from.__uget(leftLast);
    b = from.__uget(rightLast);
    swap = compare(a, b) > 0;
    to.__uset(back--, choose<T>(from, swap, leftLast, a, rightLast, b));
    leftLast -= <i32>swap;
    rightLast -= <i32>!swap;
  } while (front < back);

  // The two ends have taken the same element only if the comparator contradicts itself. Then start again from the
  // front alone; otherwise the loop below places the middle element of an odd count.
  if (left > leftLast + 1 || right > rightLast + 1) {
    left = front = start;
    right = middle;
    leftLast = middle - 1;
    rightLast = back = end - 1;
  }
  for (; front <= back; ++front) {
    let takeRight = left > leftLast || (right <= rightLast && compare(from.__uget(left), from.__uget(right)) > 0);
    to.__uset(front, from.__uget(takeRight ? right++ : left++));
  }
}
