// The iterator protocol of `for…of`. A class may follow it without naming these.

export class IteratorResult<T> {
  done: bool;
  value: T;
}

export interface Iterator<T> {
  next(): IteratorResult<T>;
}

export interface Iterable<T> {
  [Symbol.iterator](): Iterator<T>;
}
