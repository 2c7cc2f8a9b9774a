import { Cursor, HashTable } from "./util/hashtable";

@unmanaged class SetEntry<K> {
  next: usize;
  key: K;

  @inline copyFrom(other: SetEntry<K>): void {
    this.key = other.key;
  }

  @inline visit(cookie: u32): void {
    __visit_value<K>(changetype<usize>(this) + offsetof<SetEntry<K>>("key"), cookie);
  }
}

export class Set<K> extends HashTable<K, SetEntry<K>> {
  @operator("[]") has(value: K): bool {
    return this.__find(value) != 0;
  }

  add(value: K): this {
    this.__findOrAdd(value);
    return this;
  }

  @operator("[]=") __set(value: K, present: bool): void {
    if (present) this.add(value);
    else this.delete(value);
  }

  values(): Array<K> {
    return this.__keys();
  }

  __added_forEach(action: (value: K, key: K, set: Set<K>) => void): void {
    for (let cursor = this.__cursor(); cursor.advance(); ) {
      let key = cursor.key;
      action(key, key, this);
    }
  }

  toString(): string {
    return "[object Set]";
  }

  @inline __cursor(): Cursor<K, SetEntry<K>> {
    return new Cursor<K, SetEntry<K>>(this);
  }

  @unsafe private __visit(cookie: u32): void {
    if (isManaged<K>()) this.__visitEntries(cookie);
  }
}
