type Op = ["add", i32, i32] | ["neg", i32] | ["say", string];
function ev(o: Op): string {
  switch (o[0]) {
    case "add":
      return `${o[1] + o[2]}`;
    case "neg": {
      const [, n] = o;
      return `${-n}`;
    }
    case "say":
      return o[1];
  }
}
const ops: Op[] = [
  ["add", 1, 2],
  ["neg", 3],
  ["say", "x"],
];
console.log(ops.map(ev).join());
{
  const t: [i32, i32] = [1, 2];
  console.log(t.join("-"));
  console.log(t.map((x) => x * 2).join());
  for (let i = 0; i < 2; i++) console.log(`${t[i]}`);
}
{
  const D = [
    [0, 1],
    [1, 0],
  ] as const;
  for (const [dx, dy] of D) console.log(`${dx + dy * 2}`);
  const K = ["a", "b"] as const;
  type Key = (typeof K)[number];
  const k: Key = "a";
  console.log(`${K.includes(k)} ${K.length}`);
}
