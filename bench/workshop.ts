// Builds modules with each compiler, and times them on each engine.

import { spawnSync } from "node:child_process";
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
  readonly #folder = fs.mkdtempSync(path.join(os.tmpdir(), "asx-bench-"));
  readonly #builds = new Map<string, Build>();

  constructor(compilers: Compilers, runs: number) {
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

  asx(source: string, flags: string): Build {
    return this.#build(this.#compilers.asx, source, flags);
  }

  asc(source: string, flags: string): Build {
    return this.#build(this.#compilers.asc, source, `${flags} --enable simd`);
  }

  clang(source: string): Build {
    return this.#build("clang-22", source, "--target=wasm32-wasi -O3 -msimd128 -fwrapv -ffp-contract=off -mexec-model=reactor -s");
  }

  /** What a program prints under `asx run -O3`. */
  run(source: string): string {
    return execute(this.#compilers.asx, ["run", source, "-O3"]);
  }

  /** Fails unless all give the same result. */
  onNode(builds: Record<string, Build>, runs: number = this.#runs): Record<string, Timing> {
    const entrants = Object.entries(builds).map(([name, { file, entry }]) => ({ name, entry, module: new WebAssembly.Module(fs.readFileSync(file)) }));
    const best: Record<string, Timing> = {};
    for (let round = 0; round < runs; round++) {
      for (const { name, entry, module } of entrants) {
        const timing = timeOnce(module, entry);
        if (!best[name] || timing.ms < best[name].ms) best[name] = timing;
        const first = entrants[0].name;
        if (timing.result !== best[first].result) throw new Error(`${name} gives ${timing.result}, ${first} gives ${best[first].result}`);
      }
    }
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
