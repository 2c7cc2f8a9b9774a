// Builds modules with each compiler, and times them on each engine.

import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

/** The argument of every program's `run`. */
const SIZE = 3;

export interface Compilers {
  asx: string;
  asc: string;
}

export interface Build {
  file: string;
  size: number;
  compileMs: number;
  /** The export to time. */
  entry: string;
}

export interface Timing {
  ms: number;
  /** The size that linear memory reached, in bytes. */
  memory: number;
  result: unknown;
}

function execute(command: string, args: string[], cwd?: string): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  if (status !== 0) throw new Error(`${path.basename(command)}: ${error?.message ?? stderr.trim().split("\n")[0]}`);
  return stdout;
}

function digest(...parts: (string | Buffer)[]): string {
  return parts.reduce((hash, part) => hash.update(part), createHash("sha256")).digest("hex").slice(0, 16);
}

function timeOnce(module: WebAssembly.Module, entry: string): Timing {
  const imports: Record<string, WebAssembly.ModuleImports> = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = (): number => {
      if (name === "abort") throw new Error("the program aborted");
      return 0;
    };
  }
  const { exports } = new WebAssembly.Instance(module, imports);
  const { memory, _initialize, [entry]: run } = exports;
  if (typeof run !== "function") throw new Error(`the program exports no ${entry}`);
  if (typeof _initialize === "function") _initialize();
  const start = performance.now();
  const result: unknown = run(SIZE);
  return { ms: performance.now() - start, memory: memory instanceof WebAssembly.Memory ? memory.buffer.byteLength : 0, result };
}

export class Workshop {
  readonly #compilers: Compilers;
  readonly #runs: number;
  readonly #cache?: string;
  readonly #folder = fs.mkdtempSync(path.join(os.tmpdir(), "asx-bench-"));
  readonly #builds = new Map<string, Build>();

  constructor(compilers: Compilers, runs: number, cache?: string) {
    this.#cache = cache && path.resolve(cache);
    this.#compilers = { ...compilers, asx: compilers.asx.includes("/") ? path.resolve(compilers.asx) : compilers.asx };
    this.#runs = runs;
    process.on("exit", () => fs.rmSync(this.#folder, { recursive: true }));
  }

  #build(command: string, source: string, flags: string): Build {
    const key = `${command} ${source} ${flags}`;
    const known = this.#builds.get(key);
    if (known) return known;
    const file = path.join(this.#folder, `${this.#builds.size}.wasm`);
    const start = performance.now();
    execute(command, [path.basename(source), ...flags.split(" ").filter(Boolean), "-o", file], path.dirname(source));
    const build = { file, compileMs: performance.now() - start, size: fs.statSync(file).size, entry: "run" };
    this.#builds.set(key, build);
    return build;
  }

  /** A build from the cache has no compile time. */
  #cached(command: string, source: string, flags: string): Build {
    if (!this.#cache) return this.#build(command, source, flags);
    const folder = path.dirname(source);
    const helpers = fs.readdirSync(folder).filter((name) => name.startsWith("_")).map((name) => path.join(folder, name));
    const inputs = [source, ...helpers, path.join(import.meta.dirname, "../package-lock.json")];
    const file = path.join(this.#cache, `${path.basename(source)}-${digest(flags, ...inputs.map((input) => fs.readFileSync(input)))}.wasm`);
    if (!fs.existsSync(file)) fs.cpSync(this.#build(command, source, flags).file, file);
    return { file, compileMs: NaN, size: fs.statSync(file).size, entry: "run" };
  }

  asx(source: string, flags: string): Build {
    return this.#build(this.#compilers.asx, source, flags);
  }

  asc(source: string, flags: string, isTimed: boolean = false): Build {
    const line = [this.#compilers.asc, source, `${flags} --enable simd`] as const;
    return isTimed ? this.#build(...line) : this.#cached(...line);
  }

  clang(source: string): Build {
    return this.#cached("clang-22", source, "--target=wasm32-wasi -O3 -msimd128 -fwrapv -ffp-contract=off -mexec-model=reactor -s");
  }

  /** What a program prints under `asx run -O3`. */
  run(source: string): string {
    return execute(this.#compilers.asx, ["run", source, "-O3"]);
  }

  /** Fails unless all give the same result. */
  onNode(builds: Record<string, Build>, runs: number = this.#runs): Record<string, Timing> {
    // Builds that came out the same are timed once.
    const twins = Map.groupBy(Object.keys(builds), (name) => digest(builds[name].entry, fs.readFileSync(builds[name].file)));
    const entrants = [...twins.values()].map(([name]) => ({ name, entry: builds[name].entry, module: new WebAssembly.Module(fs.readFileSync(builds[name].file)) }));
    const best: Record<string, Timing> = {};
    for (let round = 0; round < runs; round++) {
      for (const { name, entry, module } of entrants) {
        const timing = timeOnce(module, entry);
        if (!best[name] || timing.ms < best[name].ms) best[name] = timing;
        const first = entrants[0].name;
        if (timing.result !== best[first].result) throw new Error(`${name} gives ${timing.result}, ${first} gives ${best[first].result}`);
      }
    }
    for (const names of twins.values()) for (const name of names) best[name] = best[names[0]];
    return best;
  }

  /** Fails unless all give the same result. */
  onWasmtime(builds: Record<string, Build>): Record<string, Timing> {
    const [first, ...others] = Object.values(builds);
    const flags = ["--json", "--warmup", "0", "--runs", `${this.#runs}`, "--invoke", first.entry, `${SIZE}`];
    const output = execute(this.#compilers.asx, ["bench", first.file, ...others.flatMap(({ file }) => ["--against", file]), ...flags]);
    const report: { builds: { fastestMs: number; peakMemoryBytes: number; result: string }[] } = JSON.parse(output);
    const timings = report.builds.map(({ fastestMs, peakMemoryBytes, result }) => ({ ms: fastestMs, memory: peakMemoryBytes, result }));
    return Object.fromEntries(Object.keys(builds).map((name, index) => [name, timings[index]]));
  }
}
