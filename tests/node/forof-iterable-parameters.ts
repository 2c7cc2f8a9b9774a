class Heap<T> implements Iterable<T> {
  private items: T[] = [];
  constructor(
    private less: (a: T, b: T) => boolean,
    init: Iterable<T> = [],
  ) {
    for (const x of init) this.push(x);
  }
  get size() {
    return this.items.length;
  }
  push(...xs: T[]): this {
    for (const x of xs) {
      let i = this.items.push(x) - 1;
      while (i > 0 && this.less(this.items[i], this.items[(i - 1) >> 1])) {
        const p = (i - 1) >> 1;
        [this.items[i], this.items[p]] = [this.items[p], this.items[i]];
        i = p;
      }
    }
    return this;
  }
  pop(): T | undefined {
    const top = this.items[0],
      last = this.items.pop();
    if (last !== undefined && this.size) {
      this.items[0] = last;
      this.items.sort((a, b) => (this.less(a, b) ? -1 : 1));
    }
    return top;
  }
  [Symbol.iterator]() {
    return this.items.values();
  }
}
const g = new Map<string, [string, i32][]>([
  [
    "a",
    [
      ["b", 4],
      ["c", 1],
    ],
  ],
  ["c", [["b", 1]]],
]);
const dist = new Map([["a", 0]]);
const h = new Heap<[i32, string]>(([a], [b]) => a < b, [[0, "a"]]);
while (h.size) {
  const [d, u] = h.pop()!;
  for (const [v, w] of g.get(u) ?? [])
    if (d + w < (dist.get(v) ?? 1000)) {
      dist.set(v, d + w);
      h.push([d + w, v]);
    }
}
console.log(
  [...dist]
    .sort(([, a], [, b]) => a - b)
    .map(([k, v]) => `${k}=${v}`)
    .join(" "),
);
console.log([...new Heap((a: i32, b: i32) => a < b, new Set([3, 1, 2]))].join());
