const m = new Map<string, i32[]>();
for (const w of "a b a c".split(" ")) {
  const list = m.get(w);
  if (list === undefined) m.set(w, [1]);
  else list.push(list.length + 1);
}
for (const [k, v] of m) console.log(`${k}:${v}`);
function find<K, V>(m: Map<K, V>, k: K): V | undefined {
  return m.get(k);
}
console.log(`${find(m, "z")} ${find(m, "a")}`);
const st: f64[] = [1.5];
let top: f64 | undefined;
while ((top = st.pop()) !== undefined) console.log(`${top}`);
const grid = [[1, 2], [3]];
for (let y = -1; y < 3; y++) console.log(`${grid[y]?.[1] ?? -1} ${grid.at(y)?.length}`);
const [cmd, arg] = "go".split(" ");
console.log(cmd + (arg ?? "-"));
console.log("abc"[7] ?? "?");
const memo = new Array<string>(3);
memo[1] ??= "x";
memo[1] ??= "y";
console.log(memo[1] + (memo[2] ?? "h"));
const u8s = new Uint8Array(1);
console.log(`${u8s[0] ?? 5} ${u8s[1] ?? 5}`);
const q = [1];
console.log(`${q.shift() ?? 0}${q.shift() ?? 0}`);
const mm = new Map<i32, Map<i32, string>>();
mm.set(1, new Map<i32, string>([[2, "v"]]));
console.log(`${mm.get(1)?.get(2)} ${mm.get(1)?.get(3)} ${mm.get(2)?.get(2) ?? "no"}`);
const fs = new Map<string, (n: i32) => i32>([["inc", (n) => n + 1]]);
console.log(`${fs.get("inc")?.(1)} ${fs.get("dec")?.(1)}`);
