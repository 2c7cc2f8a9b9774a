function groupBy<T, K>(xs: T[], key: (x: T) => K): Map<K, T[]> {
  const m = new Map<K, T[]>();
  for (const x of xs) {
    const k = key(x);
    m.set(k, [...(m.get(k) ?? []), x]);
  }
  return m;
}
function partition<T>(xs: readonly T[], p: (x: T) => boolean): [T[], T[]] {
  return xs.reduce<[T[], T[]]>(([a, b], x) => (p(x) ? [[...a, x], b] : [a, [...b, x]]), [[], []]);
}
const curry =
  <A, B, C>(f: (a: A, b: B) => C) =>
  (a: A) =>
  (b: B) =>
    f(a, b);
function once<T>(f: () => T): () => T {
  let done = false;
  let v: T;
  return () => {
    if (!done) {
      v = f();
      done = true;
    }
    return v;
  };
}
const pipe =
  <T>(...fs: ((x: T) => T)[]) =>
  (x: T) =>
    fs.reduce((v, f) => f(v), x);
function take<T>(xs: Iterable<T>, n: i32): T[] {
  const out: T[] = [];
  for (const x of xs) {
    if (out.length >= n) break;
    out.push(x);
  }
  return out;
}
const people = [
  { name: "Al", age: 30 },
  { name: "Bo", age: 17 },
  { name: "Cy", age: 30 },
];
for (const [age, ps] of groupBy(people, (p) => p.age)) console.log(`${age}: ${ps.map(({ name }) => name)}`);
const [adults, kids] = partition(people, ({ age }) => age >= 18);
console.log(`${adults.length}${kids[0].name}`);
console.log(curry((a: i32, b: string) => b.repeat(a))(2)("x"));
const o = once(() => {
  console.log("once");
  return "v";
});
console.log(o() + o());
console.log(
  `${pipe<i32>(
    (x) => x + 1,
    (x) => x * 2,
  )(3)} ${pipe(
    (s: string) => s + "!",
    (s) => s + "?",
  )("a")}`,
);
console.log(take("héllo", 2).join() + take([1, 2, 3], 2).join() + take(new Map([["k", 1]]), 3).join());
console.log([...new Set("mississippi")].join("") + Array.from("ab", (c) => c + c).join());
