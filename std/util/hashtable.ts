// The insertion-ordered hash table behind `Map` and `Set`.
//
// One object holds the entries, in the order of insertion, and after them twice as many buckets. A bucket is the
// head of a chain of entries. Deleting an entry unlinks it and leaves a gap, and the next rebuild closes the gaps.

import { HASH, sameKey } from "./hash";

const MIN_CAPACITY = 4;

/** The `next` of a deleted entry. */
export const GAP: usize = 1;

/** Entries start here in a `Storage`, aligned for any type. */
const ENTRIES_OFFSET: usize = 16;

@final class Storage {
  /** What a rebuild moved the entries to, for the cursors that are still here. `clear` leaves it null. */
  successor: Storage | null = null;

  @inline get entries(): usize {
    return changetype<usize>(this) + ENTRIES_OFFSET;
  }
}

/**
 * `Entry` is an unmanaged class with the fields `next: usize` and `key: K`, and the methods `copyFrom` and `visit`
 * for the key and whatever else it holds. If keys are dear, each entry is followed by its hash.
 */
export abstract class HashTable<K, Entry> {
  /** Null until the first insertion and after `clear`. */
  storage_: Storage | null = null;
  /** The address after the last entry in use. */
  end_: usize = 0;
  /** The address of the buckets, which is also where the room for entries ends. */
  protected buckets_: usize = 0;
  /** A hash shifted right by this is the index of its bucket. */
  protected shift_: u32 = 0;
  protected size_: i32 = 0;

  get size(): i32 {
    return this.size_;
  }

  delete(key: K): bool {
    if (this.size_ == 0) return false;
    let hash = HASH<K>(key);
    let previous: usize = 0;
    for (let address = this.__head(hash); address != 0; ) {
      let entry = changetype<Entry>(address);
      if (holds<K, Entry>(entry, key, hash)) {
        if (previous != 0) changetype<Entry>(previous).next = entry.next;
        else this.__setHead(hash, entry.next);
        entry.next = GAP;
        // Shrinking keeps a walk over the entries proportional to their number.
        if (--this.size_ < this.__capacity >> 3 && this.__capacity > 16 * MIN_CAPACITY) this.__rebuild();
        return true;
      }
      previous = address;
      address = entry.next;
    }
    return false;
  }

  clear(): void {
    this.storage_ = null;
    this.end_ = this.buckets_ = 0;
    this.size_ = 0;
  }

  /** The address of the first entry or gap, which is `end_` in an empty table. */
  @inline get __start(): usize {
    let storage = this.storage_;
    return storage ? storage.entries : 0;
  }

  /** The address of the key's entry, or 0. */
  @inline protected __find(key: K, hash: u32 = HASH<K>(key)): usize {
    return isDear<K>() ? this.__searchApart(key, hash) : this.__search(key, hash);
  }

  /** The key's entry. A new one is last in order, and zero apart from the key. */
  @inline protected __findOrAdd(key: K): Entry {
    let hash = HASH<K>(key);
    let address = this.__find(key, hash);
    if (address == 0) {
      if (this.end_ == this.buckets_) this.__rebuild();
      address = this.__append(hash);
      // Adding zero turns -0 into 0.
      if (isFloat<K>()) changetype<Entry>(address).key = key + 0;
      else changetype<Entry>(address).key = key;
      ++this.size_;
    }
    return changetype<Entry>(address);
  }

  protected __keys(): Array<K> {
    let keys = __array_of<K>(this.size_);
    for (let i = 0, address = this.__start, end = this.end_; address < end; address += strideOf<K, Entry>()) {
      let entry = changetype<Entry>(address);
      if (entry.next != GAP) keys.__uset(i++, entry.key);
    }
    return keys;
  }

  @inline private get __capacity(): i32 {
    return 1 << (31 - <i32>this.shift_);
  }

  @inline private __head(hash: u32): usize {
    return __get_element<Storage, usize>(this.buckets_, <i32>(hash >> this.shift_));
  }

  @inline private __setHead(hash: u32, address: usize): void {
    __set_element<Storage, usize>(this.buckets_, <i32>(hash >> this.shift_), address);
  }

  /** One call that only reads, so that the optimizer can share it among `has`, `get` and `set` of one key. */
  @noinline private __searchApart(key: K, hash: u32): usize {
    return this.__search(key, hash);
  }

  @inline private __search(key: K, hash: u32): usize {
    if (this.size_ == 0) return 0;
    let address = this.__head(hash);
    while (address != 0 && !holds<K, Entry>(changetype<Entry>(address), key, hash)) {
      address = changetype<Entry>(address).next;
    }
    return address;
  }

  @inline private __append(hash: u32): usize {
    let address = this.end_;
    let entry = changetype<Entry>(address);
    if (isDear<K>()) __set_element<Storage, u32>(address + offsetof<Entry>(), 0, hash);
    entry.next = this.__head(hash);
    this.__setHead(hash, address);
    this.end_ = address + strideOf<K, Entry>();
    return address;
  }

  /** Moves the entries to new storage, with room for at least half as many again. */
  @noinline private __rebuild(): void {
    let shift = clz(max(this.size_ + (this.size_ >> 1), MIN_CAPACITY - 1));
    let capacity = <usize>1 << <usize>(32 - shift);
    let storage = __allocate<Storage>(ENTRIES_OFFSET + capacity * (strideOf<K, Entry>() + 2 * sizeof<usize>()));
    let address = this.__start;
    let end = this.end_;
    let old = this.storage_;
    if (old) old.successor = storage;
    this.storage_ = storage;
    this.end_ = storage.entries;
    this.buckets_ = storage.entries + capacity * strideOf<K, Entry>();
    this.shift_ = <u32>shift - 1;
    for (; address < end; address += strideOf<K, Entry>()) {
      let entry = changetype<Entry>(address);
      if (entry.next != GAP) changetype<Entry>(this.__append(hashOf<K, Entry>(entry))).copyFrom(entry);
    }
  }

  @inline protected __visitEntries(cookie: u32): void {
    for (let address = this.__start, end = this.end_; address < end; address += strideOf<K, Entry>()) {
      let entry = changetype<Entry>(address);
      if (entry.next != GAP) entry.visit(cookie);
    }
  }
}

/** A position in a table that stays right while the table changes: what `for…of` walks with. */
export class Cursor<K, Entry> {
  private storage: Storage | null;
  /** The size of the entries and gaps of `storage` that are behind the cursor. */
  private passed: usize = 0;
  protected current: usize = 0;

  constructor(private table: HashTable<K, Entry>) {
    this.storage = table.storage_;
  }

  /** Moves to the next entry, if there is one. It can be read until the table changes. */
  @inline advance(): bool {
    let table = this.table;
    if (this.storage !== table.storage_) {
      this.passed = carryPosition<K, Entry>(this.storage, table.storage_, this.passed);
      this.storage = table.storage_;
    }
    let start = table.__start;
    for (let address = start + this.passed; address < table.end_; address += strideOf<K, Entry>()) {
      if (changetype<Entry>(address).next != GAP) {
        this.current = address;
        this.passed = address + strideOf<K, Entry>() - start;
        return true;
      }
    }
    return false;
  }

  @inline get key(): K {
    return changetype<Entry>(this.current).key;
  }
}

/** Follows a position through the rebuilds from `from` to `to`, each of which drops the gaps before it. */
@noinline @cold function carryPosition<K, Entry>(from: Storage | null, to: Storage | null, passed: usize): usize {
  while (from !== to) {
    if (from === null || from.successor === null) return 0;
    for (let address = from.entries, end = address + passed; address < end; address += strideOf<K, Entry>()) {
      if (changetype<Entry>(address).next == GAP) passed -= strideOf<K, Entry>();
    }
    from = from.successor;
  }
  return passed;
}

/** Whether keys cost more than a few instructions to hash and to compare. */
@inline function isDear<K>(): bool {
  return isString<K>() || __is_compound<K>();
}

@inline function hashOf<K, Entry>(entry: Entry): u32 {
  if (isDear<K>()) return __get_element<Storage, u32>(changetype<usize>(entry) + offsetof<Entry>(), 0);
  else return HASH<K>(entry.key);
}

@inline function holds<K, Entry>(entry: Entry, key: K, hash: u32): bool {
  return (!isDear<K>() || hashOf<K, Entry>(entry) == hash) && sameKey<K>(entry.key, key);
}

@inline export function strideOf<K, Entry>(): usize {
  return (offsetof<Entry>() + (isDear<K>() ? sizeof<u32>() : 0) + sizeof<usize>() - 1) & ~(sizeof<usize>() - 1);
}
