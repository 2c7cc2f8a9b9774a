{
  const a = [1.5, 7.5, 3.5];
  console.log(`${Math.max(...a)} ${Math.min(1.5, 2.5, 0.5)}`);
}
{
  const c = [104, 105];
  console.log(String.fromCharCode(...c));
}
{
  console.log([1, 2].flatMap((x) => [x, x * 2]).join(","));
}
{
  const a = [1, 2, 3];
  console.log(`${a.find((x) => x > 1) ?? 0}`);
  const s = ["a", "bb"];
  console.log(s.find((x) => x.length > 1)!);
}
{
  const id3 = Array.from({ length: 3 }, (_, i) => i * 2);
  console.log(id3.join());
}
{
  const m = new Map<string, i32>();
  m.set("a", 1);
  m.forEach((v, k) => console.log(`${k}${v}`));
  const s = new Set<i32>();
  s.add(2);
  s.forEach((v) => console.log(`${v}`));
}
{
  for (const [i, x] of ["a", "b"].entries()) console.log(`${i}${x}`);
  for (const i of ["a"].keys()) console.log(`${i}`);
}
{
  console.log(`${[1, 2, 3].reduce((a, b) => a + b)}`);
}
{
  const by =
    <T>(key: (t: T) => f64) =>
    (a: T, b: T) =>
      key(a) - key(b);
  console.log(["ccc", "a"].sort(by((s: string) => s.length)).join());
  function cmp(a: f64, b: f64): f64 {
    return b - a;
  }
  console.log([1.5, 2.5].sort(cmp).join());
}
{
  console.log(
    ["a", "", "b"].filter((s) => s).join() + [0, 1, 2].filter((n) => n % 2).join() + `${["a"].some((s) => s.length)}`,
  );
}
{
  const p = { x: 1, y: 2, z: 3 };
  const { x, ...r } = p;
  console.log(`${x}${r.y}${r.z}`);
}
const letters = ["a", "e"];
letters.splice(1, 0, "b", ...["c", "d"]);
letters.unshift(...["y", "z"]);
console.log(`${letters.splice(0, 3, "x")} ${letters}`);
