// The benchmark suite: `make bench`, or `make bench BENCH="MODE… [NAME…]"`.

import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import { SHAPES, growth } from "./scaling.ts";
import { type Build, type Compilers, Workshop } from "./workshop.ts";

const USAGE = `usage: suite.ts [--asx FILE] [--runs N] [--json FILE] [--cache DIR] [MODE…] [NAME…]

  node       the programs and the corpus on Node, against asc, tuned asc and C
  wasmtime   the same on wasmtime
  wasm64     wasm64 against wasm32, on Node
  size       -Osize against asc -Osize
  compile    the time to compile, against asc, with and without optimization
  scaling    what ten times the source costs to compile, in many functions and in one
  ablation   how much slower the programs are with LLVM alone, and without each main pass
  features   closures, for…of, tuples and try against hand-written loops; strict mode against .ts
  pauses     the collector's longest pause

The default is node and wasmtime, and \`all\` is every mode. A NAME picks a program, or a folder such as corpus.
Times are the best of N runs (5) of run(3) on fresh instances, taken in turn. \`vs\` columns are speed-ups: above 1, asx
is faster. \`tuned\` is asc with no checks and no collector. Memory under 4 MiB counts as 4 MiB. With --cache, what asc
and clang build is kept in DIR until a source or a package changes; the compile mode does not use it.`;

/** Each is left out in turn. */
const MAIN_PASSES = ["inline", "escape", "remove-checks", "version-loops", "licm", "load-store", "devirtualize", "specialize", "egraph", "vectorize"];

type Row = Record<string, number>;
type Table = Record<string, Row>;

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    asx: { type: "string", default: "asx" },
    runs: { type: "string", default: "5" },
    json: { type: "string" },
    cache: { type: "string" },
    help: { type: "boolean" },
  },
});

const compilers: Compilers = { asx: options.asx, asc: path.join(import.meta.dirname, "../node_modules/.bin/asc") };
const workshop = new Workshop(compilers, Number(options.runs), options.cache);
const tables: Record<string, Table> = {};
const failures: string[] = [];

function sources(folder: string): string[] {
  const root = path.join(import.meta.dirname, folder);
  const files = fs.existsSync(root) ? fs.readdirSync(root).filter((file) => /^[^_].*\.(ts|x)$/.test(file)) : [];
  return files.sort().map((file) => path.join(root, file));
}

function rivals(source: string): Record<string, Build> {
  const twin = source.replace(/\.ts$/, ".c");
  return {
    asx: workshop.asx(source, "-O3"),
    asc: workshop.asc(source, "-O3"),
    tuned: workshop.asc(source, "-O3 --noAssert --uncheckedBehavior always --runtime stub"),
    ...(fs.existsSync(twin) && { c: workshop.clang(twin) }),
  };
}

function speeds(source: string, engine: "onNode" | "onWasmtime"): Row {
  const builds = rivals(source);
  const { asx, asc, tuned, c } = workshop[engine](builds);
  return {
    "asx ms": asx.ms,
    "vs asc": asc.ms / asx.ms,
    "vs tuned": tuned.ms / asx.ms,
    ...(c && { "vs c": c.ms / asx.ms }),
    "size/asc": builds.asx.size / builds.asc.size,
    "memory/asc": Math.max(asx.memory, 4 << 20) / Math.max(asc.memory, 4 << 20),
  };
}

/** The time of each set of flags, divided by that of plain -O3. */
function slowdowns(source: string, variants: Record<string, string>): Row {
  const builds = Object.entries({ full: "", ...variants }).map(([name, flags]) => [name, workshop.asx(source, `-O3 ${flags}`)]);
  const times = workshop.onNode(Object.fromEntries(builds));
  return { "asx ms": times.full.ms, ...Object.fromEntries(Object.keys(variants).map((name) => [name, times[name].ms / times.full.ms])) };
}

function sizes(source: string): Row {
  const [asx, asc] = [workshop.asx(source, "-Osize"), workshop.asc(source, "-Osize")];
  workshop.onNode({ asx, asc }, 1);
  return { "asx bytes": asx.size, "asc bytes": asc.size, "size/asc": asx.size / asc.size };
}

function compileTimes(source: string): Row {
  const row: Row = {};
  for (const level of ["-O0", "-O3"]) {
    row[`asx ${level} ms`] = workshop.asx(source, level).compileMs;
    row[`${level}/asc`] = row[`asx ${level} ms`] / workshop.asc(source, level, true).compileMs;
  }
  return row;
}

/** A .ts file exports its own `baseline`; that of a .x file is its .ts twin. */
function feature(source: string): Row {
  const build = workshop.asx(source, "-O3");
  const twin = source.replace(/\.x$/, ".ts");
  const baseline = twin !== source && fs.existsSync(twin) ? workshop.asx(twin, "-O3") : { ...build, entry: "baseline" };
  const times = workshop.onNode({ build, baseline });
  return { ms: times.build.ms, "time/baseline": times.build.ms / times.baseline.ms };
}

/** Ten times the source may cost this many times the time and the memory. */
const GROWTH_LIMIT = 15;

function scaling(level: string): void {
  const [title, table, notes]: [string, Table, string[]] = [`Ten times the source, at ${level}`, {}, []];
  for (const [name, shape] of Object.entries(SHAPES).filter(([name]) => !names.length || names.includes(name))) {
    try {
      const [row, steep] = growth(options.asx, shape, level, GROWTH_LIMIT);
      table[name] = row;
      notes.push(...steep.map((note) => `${name}: ${note}`));
    } catch (error) {
      failures.push(`${title}, ${name}: ${error instanceof Error ? error.message : error}`);
    }
  }
  if (!Object.keys(table).length) return;
  print(title, (tables[title] = table));
  if (notes.length) console.log(`\n${notes.join("\n")}`);
}

const MODES: Record<string, () => void> = {
  node: () => tabulate("Node", ["programs", "corpus"], (source) => speeds(source, "onNode")),
  wasmtime: () => tabulate("wasmtime", ["programs", "corpus"], (source) => speeds(source, "onWasmtime")),
  wasm64: () => tabulate("wasm64", ["programs"], (source) => slowdowns(source, { "wasm64/wasm32": "--arch wasm64" })),
  size: () => tabulate("-Osize", ["programs", "corpus"], sizes),
  compile: () => tabulate("Compile time", ["programs", "corpus"], compileTimes),
  scaling: () => ["-O0", "-O3"].forEach(scaling),
  ablation: () => {
    const without = Object.fromEntries(MAIN_PASSES.map((pass) => [`-${pass}`, `--disable-pass ${pass}`]));
    tabulate("Ablation", ["programs"], (source) => slowdowns(source, { "LLVM alone": "--pass-pipeline=module()", ...without }));
  },
  features: () => tabulate("Added features", ["features", "strict"], feature),
  pauses: () => console.log(`\nCollector, on wasmtime\n${workshop.run(path.join(import.meta.dirname, "collector/pause.ts"))}`),
};

const modes = positionals.includes("all") ? Object.keys(MODES) : positionals.filter((word) => word in MODES);
const names = positionals.filter((word) => word !== "all" && !(word in MODES));

function geometricMeans(table: Table): Row {
  const means: Row = {};
  for (const column of new Set(Object.values(table).flatMap(Object.keys))) {
    const values = Object.values(table).flatMap((row) => row[column] ?? []);
    means[column] = Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
  }
  return means;
}

/** Prints a table in Markdown. */
function print(title: string, table: Table): void {
  const columns = [...new Set(Object.values(table).flatMap(Object.keys))];
  const text = (value?: number): string => value?.toFixed(value >= 100 ? 0 : 2) ?? "";
  const lines = [["program", ...columns], ...Object.entries(table).map(([name, row]) => [name, ...columns.map((column) => text(row[column]))])];
  const widths = lines[0].map((_, index) => Math.max(3, ...lines.map((line) => line[index].length)));
  lines.splice(1, 0, widths.map((width, index) => (index ? ":".padStart(width, "-") : "-".repeat(width))));
  const pad = (cell: string, index: number): string => (index ? cell.padStart(widths[index]) : cell.padEnd(widths[index]));
  console.log(`\n${title}\n\n${lines.map((line) => `| ${line.map(pad).join(" | ")} |`).join("\n")}`);
}

function tabulate(title: string, folders: string[], measure: (source: string) => Row): void {
  for (const folder of folders) {
    const table: Table = {};
    const all = sources(folder);
    // The .ts twin of a strict program is only its baseline.
    const subjects = all.filter((source) => !all.includes(source.replace(/\.ts$/, ".x")) || source.endsWith(".x"));
    for (const source of subjects) {
      const { name } = path.parse(source);
      if (names.length && !names.includes(name) && !names.includes(folder)) continue;
      if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${title}: ${name}`);
      try {
        table[name] = measure(source);
      } catch (error) {
        failures.push(`${title}, ${name}: ${error instanceof Error ? error.message : error}`);
      }
    }
    if (process.stderr.isTTY) process.stderr.write("\r\x1b[K");
    if (!Object.keys(table).length) continue;
    tables[`${title}: ${folder}`] = { ...table, "geometric mean": geometricMeans(table) };
    print(`${title}: ${folder}`, tables[`${title}: ${folder}`]);
  }
}

if (options.help) {
  console.log(USAGE);
} else {
  const folders = ["programs", "corpus", "features", "strict"];
  const known = [...folders, ...folders.flatMap(sources).map((source) => path.parse(source).name)];
  failures.push(...names.filter((name) => !known.includes(name) && !(name in SHAPES)).map((name) => `there is no mode or program ${name}`));
  if (!(Number(options.runs) >= 1)) failures.push("--runs takes a positive number");
  if (!failures.length) for (const mode of modes.length ? modes : ["node", "wasmtime"]) MODES[mode]();
  if (options.json) fs.writeFileSync(options.json, JSON.stringify({ tables, failures }, null, 2) + "\n");
  for (const failure of failures) console.error(`error: ${failure}`);
  process.exitCode = failures.length ? 1 : 0;
}
