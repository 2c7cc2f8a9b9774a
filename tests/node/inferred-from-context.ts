function first<T>(xs: T[]): T[] {
  return xs.slice(0, 1);
}
function wrap<T>(x: T): T[] {
  return [x];
}
const a: f64[] = wrap(1);
console.log(`${a[0] + 0.5}`);
const c = a.length > 5 ? wrap("s") : wrap("t");
console.log(c[0]);
console.log([...wrap(1), ...wrap(2)].join());
const m: (string | i32)[] = [...first([1, 2]), ...first(["a"])];
console.log(m.join());
const strs = ["x"];
const n: (string | i32)[] = [...first(strs), ...strs.map((s) => s.length)];
console.log(n.join());
{
  class A {
    n(): string {
      return "a";
    }
  }
  class B extends A {
    n(): string {
      return "b";
    }
  }
  function same<T>(xs: T[]): T[] {
    return xs;
  }
  const bs = [new B()];
  const all: A[] = [new A(), ...same(bs), ...bs.filter((b) => b.n() == "b")];
  console.log(all.map((a) => a.n()).join());
}
{
  function swap<A, B>([a, b]: [A, B]): [B, A] {
    return [b, a];
  }
  console.log(`${swap([1, "a"])}`);
  function apply<A, B, R>(f: (a: A, b: B) => R, args: [A, B]): R {
    return f(...args);
  }
  console.log(apply((n, s) => s.repeat(n), [2, "z"]));
  function pair<A, B>(a: A, b: B): [A, B] {
    return [a, b];
  }
  function add<T>(a: T, b: T): T {
    return a;
  }
  const t: [i32, i32] = [1, 2];
  console.log(`${add(...t)} ${pair(...pair("s", 1))}`);
  class V {
    constructor(
      public x: i32,
      public y: i32,
    ) {}
  }
  console.log(`${new V(...t).y}`);
}
{
  interface P {
    x: i32;
    y: i32;
  }
  const ps: P[] = [1, 2].map((n) => ({ x: n, y: n }));
  console.log(`${ps[1].y}`);
}
{
  const ys: (string | i32)[] = [1, 2].map((n) => (n > 1 ? "a" : n));
  const zs: [i32, string][] = [1, 2].map((n) => [n, "a"]);
  console.log(ys.join() + zs[1][1]);
}
{
  type R<T, E> = { ok: true; value: T } | { ok: false; error: E };
  function ok<T>(value: T): R<T, never> {
    return { ok: true, value };
  }
  function err<E>(error: E): R<never, E> {
    return { ok: false, error };
  }
  function p(s: string): R<i32, string> {
    return s == "" ? err("empty") : ok(s.length);
  }
  const r = p("a");
  if (r.ok) console.log(`${r.value}`);
}
{
  const rs = [
    { id: 1, boss: null },
    { id: 2, boss: "x" },
  ];
  console.log(rs.map((r) => r.boss ?? "-").join());
}
