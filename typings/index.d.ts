// What asx adds to the declarations of the `assemblyscript` package, so that an editor accepts `for…of`, spread and
// destructuring. The other additions to the language need no declarations.

/** What an iterator's `next` returns. Any class with these two fields will do. */
interface IteratorResult<T> {
  done: boolean;
  value: T;
}

interface Iterator<T, TReturn = unknown, TNext = unknown> {
  next(): IteratorResult<T>;
}

interface Iterable<T, TReturn = unknown, TNext = unknown> {
  [Symbol.iterator](): Iterator<T>;
}

interface Array<T> extends Iterable<T> {}

interface StaticArray<T> extends Iterable<T> {}

interface TypedArray<T> extends Iterable<T> {}

/** A string is iterated by code point. */
interface String extends Iterable<string> {}

interface Set<K> extends Iterable<K> {}

interface Map<K, V> extends Iterable<[K, V]> {
  /** The entries in the order of their insertion, as a new array. */
  entries(): [K, V][];
}
