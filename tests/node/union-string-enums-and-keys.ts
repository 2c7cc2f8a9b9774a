enum Light {
  Red = "red",
  Green = "green",
  Amber = "amber",
}
type Ev = "tick" | "reset";
const next: Record<Light, Light> = { red: Light.Green, green: Light.Amber, amber: Light.Red };
let l = Light.Red;
const counts: Record<Ev, i32> = { tick: 0, reset: 0 };
const evs: Ev[] = ["tick", "tick", "reset", "tick"];
for (const e of evs) {
  counts[e]++;
  l = e === "reset" ? Light.Red : next[l];
  console.log(l);
}
console.log(`${counts.tick}${counts["reset"]}`);
function nm(l: Light): i32 {
  switch (l) {
    case Light.Red:
      return 0;
    case Light.Green:
      return 1;
    case Light.Amber:
      return 2;
  }
}
console.log([Light.Amber, Light.Red].map(nm).join());
const Dir = { Up: "u", Down: "d" } as const;
type Dir = (typeof Dir)[keyof typeof Dir];
const d: Dir = Dir.Up;
console.log(d);
function get<T, K extends keyof T>(o: T, k: K): T[K] {
  return o[k];
}
console.log(get({ a: 1, b: "s" }, "b"));
