// How compiling grows with the source: each shape of program is compiled at one size and at ten times that.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

interface Cost {
  stagesMs: Record<string, number>;
  passesMs: Record<string, number>;
  peakBytes: number | null;
}

/** A program made of `count` pieces, and the count at the smaller size. */
type Shape = [count: number, program: (count: number) => string];

/** A pass that takes less of the whole time than this is left out, since its growth is mostly noise. */
const NOTABLE_SHARE = 0.05;

function repeat(count: number, piece: (index: number) => string): string {
  return Array.from({ length: count }, (_, index) => piece(index)).join("\n");
}

/** One function, whose body goes on from `s` and may use `a` and `n`. */
function inOne(piece: (index: number) => string, before: string = ""): (count: number) => string {
  return (count) => `${before}\nexport function run(a: Int32Array, n: i32): i32 {\nlet s = n;\n${repeat(count, piece)}\nreturn s;\n}`;
}

const loop = (k: number): string => `for (let i = 1; i < n; i++) { a[i] += a[i - 1] * ${k + 2}; s ^= a[i]; }`;
const POINT = "class P { constructor(public x: i32, public next: P | null) {} }\nlet kept: P | null = null;";

export const SHAPES: Record<string, Shape> = {
  "many-functions": [100, (count) => repeat(count, (k) => `export function f${k}(a: Int32Array, n: i32): i32 { let s = 0; ${loop(k)} return s; }`)],
  "many-classes": [
    100,
    (count) => `abstract class Shape { abstract area(n: i32): i32; }
      ${repeat(count, (k) => `class C${k} extends Shape { name: string = "c${k}"; area(n: i32): i32 { return n * ${k} + this.name.length; } }`)}
      ${repeat(count, (k) => `export function make${k}(other: Shape): Shape { return other.area(${k}) ? new C${k}() : other; }`)}`,
  ],
  "many-call-chain": [
    300,
    (count) => `function f0(n: i32): i32 { return n; }
      ${repeat(count, (k) => `function f${k + 1}(n: i32): i32 { return n & ${k + 1} ? f${k}(n * 3) + ${k} : n; }`)}
      export function run(n: i32): i32 { return f${count}(n); }`,
  ],
  "many-callbacks": [50, (count) => repeat(count, (k) => `export function f${k}(a: i32[], n: i32): i32[] { return a.map<i32>((x: i32) => x * ${k} + n); }`)],
  "many-globals": [300, (count) => repeat(count, (k) => `let g${k} = [${k}]; export function f${k}(n: i32): i32 { g${k} = [n]; return g${k >> 1}[0]; }`)],
  "one-arithmetic": [1000, inOne((k) => `s = (s * ${2 * k + 3} + (s >>> 7)) ^ n;`)],
  "one-branches": [300, inOne((k) => `if (s & ${k + 1}) s += n * ${k}; else s = s >> 1 ^ ${k};`)],
  "one-accesses": [300, inOne((k) => `s += a[(s + ${k}) & n]; a[${k}] = s;`)],
  "one-loops": [50, inOne(loop)],
  "one-calls": [300, inOne((k) => `s = step(a, s + ${k});`, "function step(a: Int32Array, i: i32): i32 { return i > 9 ? a[i] : i; }")],
  "one-objects": [100, inOne((k) => `const p${k} = new P(s, kept); if (s & ${k}) kept = new P(${k}, p${k}); s += p${k}.x + p${k >> 1}.x;`, POINT)],
  "one-switch": [
    200,
    (count) => `export function run(a: Int32Array, n: i32): i32 { let s = 0; for (let i = 0; i < n; i++) switch (a[i]) {
      ${repeat(count, (k) => `case ${k}: s = s * ${k + 2} + a[s]; break;`)} } return s; }`,
  ],
};

/** The faster of two runs. */
function cost(asx: string, source: string, level: string): Cost {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "asx-scaling-"));
  try {
    fs.writeFileSync(path.join(folder, "program.ts"), source);
    const runs = [0, 1].map((): Cost => {
      const flags = ["program.ts", "--baseDir", folder, level, "--noEmit", "--timing=json"];
      const { status, stderr, error } = spawnSync(asx, flags, { encoding: "utf8" });
      if (status !== 0) throw new Error(error?.message ?? stderr.trim().split("\n")[0]);
      return JSON.parse(stderr).timing;
    });
    return total(runs[0].stagesMs) <= total(runs[1].stagesMs) ? runs[0] : runs[1];
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

function total(times: Record<string, number>): number {
  return Object.values(times).reduce((sum, time) => sum + time, 0);
}

/** What ten times the source costs, as ratios, and the notable passes that grow more than `limit` times. */
export function growth(asx: string, [count, program]: Shape, level: string, limit: number): [Record<string, number>, string[]] {
  const [small, large] = [count, 10 * count].map((size) => cost(asx, program(size), level));
  const row = {
    "large ms": total(large.stagesMs),
    time: total(large.stagesMs) / total(small.stagesMs),
    memory: (large.peakBytes ?? NaN) / (small.peakBytes ?? NaN),
    checking: large.stagesMs.checking / small.stagesMs.checking,
    passes: total(large.passesMs) / total(small.passesMs),
    LLVM: large.stagesMs["generating code"] / small.stagesMs["generating code"],
  };
  const steep = Object.entries(large.passesMs).filter(
    ([pass, time]) => time > limit * small.passesMs[pass] && time > NOTABLE_SHARE * row["large ms"],
  );
  return [row, steep.map(([pass, time]) => `${pass} grows ${(time / small.passesMs[pass]).toFixed(0)} times, to ${time.toFixed(0)} ms`)];
}
