// What the compiler calls for those forms of JavaScript's calls and lookups that `asc`'s signatures do not describe.

/** `source[index]` before `??` or `?.`. A hole among references counts as missing. */
@inline export function __element_or_undefined<C, T>(source: C, index: i32): T | undefined {
  if (<u32>index >= <u32>source.length) return undefined;
  if (isString<C>()) return source[index];
  let value = unchecked(source[index]);
  if (isReference<T>() && !isNullable<T>()) {
    if (changetype<usize>(value) == 0) return undefined;
  }
  return value;
}

/** The result of `filter` with a type guard. */
export function __narrow_elements<T, U>(elements: T[]): U[] {
  return elements.map<U>((element) => <U>element);
}

/** A comparator's result as an `i32`. */
@inline export function __sign_of<T>(difference: T): i32 {
  return <i32>(difference > 0) - <i32>(difference < 0);
}

@inline export function __by_sign<T, R>(compare: (a: T, b: T) => R): (a: T, b: T) => i32 {
  return (a, b) => __sign_of<R>(compare(a, b));
}

export function __max_of<T>(values: T[]): T {
  return values.reduce<T>((most, value) => max<T>(most, value), -Infinity);
}

export function __min_of<T>(values: T[]): T {
  return values.reduce<T>((least, value) => min<T>(least, value), Infinity);
}
