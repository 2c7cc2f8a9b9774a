// What asx adds to the declarations of the `assemblyscript` package, so that an editor accepts `for…of`, spread,
// destructuring, the added methods and the utility types. The other additions to the language need no declarations.

/** What an iterator's `next` returns. Any class with these two fields will do. */
type IteratorResult<T> = { done: boolean; value: T } | { done: true; value?: undefined };

interface Iterator<T, TReturn = unknown, TNext = unknown> {
  next(): IteratorResult<T>;
}

interface Iterable<T, TReturn = unknown, TNext = unknown> {
  [Symbol.iterator](): Iterator<T>;
}

interface IterableIterator<T> extends Iterator<T>, Iterable<T> {}

interface Array<T> extends Iterable<T> {
  push(...elements: T[]): i32;
  unshift(...elements: T[]): i32;
  splice(start: i32, deleteCount: i32, ...elements: T[]): T[];
  filter<U extends T>(test: (value: T, index: i32, array: T[]) => value is U): U[];
  find<U extends T>(test: (value: T, index: i32, array: T[]) => value is U): U | undefined;
  find(test: (value: T, index: i32, array: T[]) => bool): T | undefined;
  flatMap<U>(convert: (value: T, index: i32, array: T[]) => U[]): U[];
  reduce(step: (total: T, value: T, index: i32, array: T[]) => T): T;
  /** This, `values` and `entries` give new arrays. */
  keys(): i32[];
  values(): T[];
  entries(): [i32, T][];
}

declare namespace Array {
  function from<T>(source: Iterable<T>): T[];
  function from<T, U>(source: Iterable<T>, convert: (value: T, index: i32) => U): U[];
  function from<U>(source: { length: i32 }, convert: (value: undefined, index: i32) => U): U[];
}

/** What `readonly T[]` and `as const` stand for. */
interface ReadonlyArray<T> extends Omit<Array<T>, "push" | "pop" | "shift" | "unshift" | "splice" | "sort" | "reverse"> {}

interface IMath<T> {
  max(...values: T[]): T;
  min(...values: T[]): T;
}

interface StaticArray<T> extends Iterable<T> {}

interface TypedArray<T> extends Iterable<T> {}

/** A string is iterated by code point. */
interface String extends Iterable<string> {
  startsWith(search: string, start: i32): bool;
}

/** TypeScript asks for this name. asx has no promises. */
interface Promise<T> {}

interface Set<K> extends Iterable<K> {
  forEach(action: (value: K, key: K, set: Set<K>) => void): void;
}

interface Map<K, V> extends Iterable<[K, V]> {
  /** The entries in the order of their insertion, as a new array. */
  entries(): [K, V][];
  forEach(action: (value: V, key: K, map: Map<K, V>) => void): void;
}

type Partial<T> = { [K in keyof T]?: T[K] };
type Required<T> = { [K in keyof T]-?: T[K] };
type Readonly<T> = { readonly [K in keyof T]: T[K] };
type Record<K extends string, V> = { [Key in K]: V };
type Exclude<T, U> = T extends U ? never : T;
type Extract<T, U> = T extends U ? T : never;
type Pick<T, K extends keyof T> = { [Key in K]: T[Key] };
type Omit<T, K> = Pick<T, Exclude<keyof T, K>>;
