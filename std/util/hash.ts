// Multiplicative hashes. The high bits of a result are the best mixed, and are the ones that `HashTable` uses.

import { chunkAt, wordAt } from "./units";

/** 2^64 over the golden ratio, made odd. Multiples of it spread an arithmetic sequence of keys evenly. */
const GOLDEN: u64 = 0x9E3779B97F4A7C15;

/** Equal for keys that `sameKey` calls equal. */
@inline export function HASH<T>(key: T): u32 {
  if (__is_compound<T>()) return spread(<u64>__hash_compound<T>(key));
  else if (isString<T>()) return hashString(changetype<string | null>(key));
  else if (isReference<T>()) return spread(<u64>(changetype<usize>(key) >> 2));
  else if (isFloat<T>()) return isNaN(key) ? 0 : spread(fold(reinterpret<u64>(<f64>key + 0)));
  else if (isVector<T>()) return spread(fold(absorb(i64x2.extract_lane(key, 0), i64x2.extract_lane(key, 1))));
  else if (sizeof<T>() == 8) return spread(fold(<u64>key));
  else return spread(<u64><u32>key);
}

/** JavaScript's SameValueZero: strings by content, other objects by identity, and NaN equal to itself. */
@inline export function sameKey<T>(a: T, b: T): bool {
  if (isReference<T>() && !isString<T>()) return changetype<usize>(a) == changetype<usize>(b);
  else if (isFloat<T>()) return a == b || (isNaN(a) && isNaN(b));
  else return a === b;
}

@inline function spread(bits: u64): u32 {
  return <u32>((bits * GOLDEN) >> 32);
}

/** Lets the high half of `bits` reach more than the top of a product. */
@inline function fold(bits: u64): u64 {
  return bits ^ (bits >> 32);
}

@inline function absorb(state: u64, word: u64): u64 {
  return fold(state * GOLDEN) ^ word;
}

@noinline function hashString(key: string | null): u32 {
  if (key === null) return 0;
  let size = <usize>__size_of(key);
  if (size == 0) return 0;
  let units = changetype<usize>(key);
  let state = <u64>size;
  let done: usize = 0;
  if (ASC_SHRINK_LEVEL > 0) {
    for (; done < size; done += 2) state = absorb(state, chunkAt<u16>(units + done));
    return spread(state);
  }
  for (; done + 32 < size; done += 16) {
    state = absorb(absorb(state ^ chunkAt<u64>(units + done), chunkAt<u64>(units + done + 8)), 0);
  }
  let front = absorb(state ^ wordAt(units, size, done), wordAt(units, size, done + 8));
  let back = absorb(wordAt(units, size, done + 16), wordAt(units, size, done + 24));
  return spread(fold(absorb(front, back)));
}
