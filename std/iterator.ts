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

export interface IterableIterator<T> extends Iterator<T>, Iterable<T> {}

/** An iterator that is done when `step` leaves its result as it is. */
@final class Steps<T> implements IterableIterator<T> {
  private done: bool = false;

  constructor(private step: (result: IteratorResult<T>) => void) {}

  next(): IteratorResult<T> {
    let result: IteratorResult<T> = { done: true };
    if (!this.done) this.step(result);
    this.done = result.done;
    return result;
  }

  [Symbol.iterator](): Iterator<T> {
    return this;
  }
}

/** Walks through a string or one of the library's collections, and sees it change as `for…of` does. */
export function __iterator_of<C, T>(source: C): IterableIterator<T> {
  if (isString<C>()) {
    return __iterator_of<string[], T>([...source]);
  } else if (isDefined(source.__cursor)) {
    const cursor = source.__cursor();
    return new Steps<T>((result) => {
      if (!cursor.advance()) return;
      if (isDefined(cursor.value)) result.value = [cursor.key, cursor.value];
      else result.value = cursor.key;
      result.done = false;
    });
  } else {
    let index = 0;
    return new Steps<T>((result) => {
      if (index >= source.length) return;
      result.value = source[index++];
      result.done = false;
    });
  }
}

@final class Collection<C, T> implements Iterable<T> {
  constructor(private source: C) {}

  [Symbol.iterator](): Iterator<T> {
    return __iterator_of<C, T>(this.source);
  }
}

export function __iterable_of<C, T>(source: C): Iterable<T> {
  return new Collection<C, T>(source);
}
