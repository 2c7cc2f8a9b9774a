{
  const xs: (string | i32)[] = [1, "a", 2, "b"];
  const ss = xs.filter((x): x is string => typeof x === "string");
  console.log(ss.map((s) => s.toUpperCase()).join());
}
{
  class B {
    isD(): this is D {
      return this instanceof D;
    }
  }
  class D extends B {
    v: i32 = 3;
  }
  const b: B = new D();
  function f(b: B): i32 {
    return b.isD() ? b.v : 0;
  }
  console.log(`${f(b)}`);
}
{
  function check(x: string | null): asserts x is string {
    if (x === null) throw new Error("n");
  }
  function f(x: string | null): i32 {
    check(x);
    return x.length;
  }
  console.log(`${f("ab")}`);
}
{
  function f(x: string | i32): i32 {
    const isS = typeof x === "string";
    return isS ? x.length : x;
  }
  console.log(`${f("ab")}`);
}
{
  function f(x: string | i32): string {
    switch (true) {
      case typeof x === "string":
        return x;
      default:
        return "n";
    }
  }
  console.log(f("a") + f(1));
}
{
  function f(a: (string | i32)[], t: [string | null, i32]): i32 {
    if (typeof a[0] === "string") return a[0].length;
    if (t[0]) return t[0].length;
    return 0;
  }
  console.log(`${f(["ab"], [null, 1])}`);
}
{
  function f(x: string | null): () => i32 {
    x ??= "abc";
    return () => x.length;
  }
  console.log(`${f(null)()}`);
}
{
  type M = { kind: "n"; p: i32 } | { kind: "s"; p: string };
  function f({ kind, p }: M): i32 {
    return kind === "n" ? p : p.length;
  }
  console.log(`${f({ kind: "s", p: "ab" })}`);
}
{
  function d(a: i32): [i32, null] | [null, string] {
    return a > 0 ? [a, null] : [null, "bad"];
  }
  function m() {
    const [v, e] = d(1);
    if (e !== null) return 0;
    return v + 1;
  }
  console.log(`${m()}`);
}
