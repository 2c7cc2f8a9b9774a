const s = new Set<string | i32 | null | undefined>([1, "1", null, undefined, 1, null]);
console.log(`${s.size} ${s.has(undefined)}`);
const m = new Map<string | undefined, i32>();
m.set(undefined, 1).set("a", 2);
console.log(`${m.get(undefined)}`);
const xs: (string | undefined)[] = ["b", undefined, "a"];
console.log(
  xs.join("-") +
    xs
      .filter((x) => x !== undefined)
      .map((x) => x.length)
      .join() +
    `${xs.indexOf(undefined)}`,
);

{
  class LRU<K, V> {
    #m = new Map<K, V>();
    constructor(
      private cap: i32,
      private onEvict?: (k: K, v: V) => void,
    ) {}
    get(k: K): V | undefined {
      const v = this.#m.get(k);
      if (v !== undefined) {
        this.#m.delete(k);
        this.#m.set(k, v);
      }
      return v;
    }
    set(k: K, v: V) {
      this.#m.delete(k);
      this.#m.set(k, v);
      if (this.#m.size > this.cap) {
        const [[ok, ov]] = this.#m;
        this.#m.delete(ok);
        this.onEvict?.(ok, ov);
      }
    }
  }
  const c = new LRU<string, i32>(2, (k, v) => console.log(`-${k}${v}`));
  c.set("a", 0);
  c.set("b", 2);
  console.log(`${c.get("a")}`);
  c.set("c", 3);
  console.log(`${c.get("b")}`);
  const d = new LRU<i32, string | null>(1);
  d.set(1, null);
  console.log(`${d.get(1)} ${d.get(2)}`);
}
