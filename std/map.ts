import { E_KEYNOTFOUND } from "./util/error";
import { Cursor, GAP, HashTable, strideOf } from "./util/hashtable";

@unmanaged class MapEntry<K, V> {
  next: usize;
  key: K;
  value: V;

  @inline copyFrom(other: MapEntry<K, V>): void {
    this.key = other.key;
    this.value = other.value;
  }

  @inline visit(cookie: u32): void {
    if (isManaged<K>()) __visit_value<K>(changetype<usize>(this) + offsetof<MapEntry<K, V>>("key"), cookie);
    if (isManaged<V>()) __visit_value<V>(changetype<usize>(this) + offsetof<MapEntry<K, V>>("value"), cookie);
  }
}

@final class MapCursor<K, V> extends Cursor<K, MapEntry<K, V>> {
  @inline get value(): V {
    return changetype<MapEntry<K, V>>(this.current).value;
  }
}

export class Map<K, V> extends HashTable<K, MapEntry<K, V>> {
  has(key: K): bool {
    return this.__find(key) != 0;
  }

  @operator("[]") get(key: K): V {
    let address = this.__find(key);
    if (address == 0) throw new Error(E_KEYNOTFOUND);
    return changetype<MapEntry<K, V>>(address).value;
  }

  @operator("[]=") set(key: K, value: V): this {
    this.__findOrAdd(key).value = value;
    return this;
  }

  keys(): Array<K> {
    return this.__keys();
  }

  values(): Array<V> {
    let values = __array_of<V>(this.size_);
    for (let i = 0, address = this.__start; address < this.end_; address += strideOf<K, MapEntry<K, V>>()) {
      let entry = changetype<MapEntry<K, V>>(address);
      if (entry.next != GAP) values.__uset(i++, entry.value);
    }
    return values;
  }

  entries(): Array<[K, V]> {
    let entries = __array_of<[K, V]>(this.size_);
    for (let i = 0, cursor = this.__cursor(); cursor.advance(); ) entries.__uset(i++, [cursor.key, cursor.value]);
    return entries;
  }

  __added_forEach(action: (value: V, key: K, map: Map<K, V>) => void): void {
    for (let cursor = this.__cursor(); cursor.advance(); ) action(cursor.value, cursor.key, this);
  }

  toString(): string {
    return "[object Map]";
  }

  @inline __get_or_undefined(key: K): V | undefined {
    let address = this.__find(key);
    if (address != 0) return changetype<MapEntry<K, V>>(address).value;
  }

  /** The value of the entry that `__find` has found. */
  @inline __valueAt(address: usize): V {
    return changetype<MapEntry<K, V>>(address).value;
  }

  @inline __cursor(): MapCursor<K, V> {
    return new MapCursor<K, V>(this);
  }

  @unsafe private __visit(cookie: u32): void {
    if (isManaged<K>() || isManaged<V>()) this.__visitEntries(cookie);
  }
}
