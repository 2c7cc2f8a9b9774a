// The fuzzer's side in Node: it runs modules, compiles with asc, and runs programs as JavaScript.
// It reads one request a line and answers each with one line, both in JSON. It stays up so that asc stays warm.

import { readFileSync } from "node:fs";
import { stripTypeScriptTypes } from "node:module";
import { createInterface } from "node:readline";
import { runInNewContext, runInThisContext } from "node:vm";

/** An export, and the text of its arguments: two `i32`s, an `i64` and an `f64`, or none. */
type Call = [name: string, args: string[]];

type Request = { calls: Call[] } & (
  | { kind: "wasm"; path: string }
  | { kind: "asc"; files: Record<string, string> }
  | { kind: "script"; text: string }
);

type Outcome = { Value: number } | { Abort: { message: string; place: string } } | "Trap" | { Broken: string };
type Exports = Record<string, unknown>;

/** Generated programs end within milliseconds, so this is only reached by wrong code. */
const TIME_LIMIT_MS = 20_000;

/** `prelude.ts` as far as the programs that are JavaScript use it. */
const PRELUDE = `let hash = 0;
const imul = Math.imul, churn = () => {};
const mix = value => { hash = (imul((hash ^ value) << 5 | (hash ^ value) >>> 27, 0x01000193) + 1) | 0; };
const take = () => { const result = hash; hash = 0; return result; };
`;

class Abort extends Error {
  place = "";
}

function instantiate(bytes: Uint8Array<ArrayBuffer>): Exports {
  let memory: WebAssembly.Memory | undefined = undefined;
  const text = (address: number | bigint): string => {
    const start = Number(address);
    if (!memory || start === 0) return "";
    return Buffer.from(memory.buffer, start, new DataView(memory.buffer).getUint32(start - 4, true)).toString("utf16le");
  };
  const abort = (message: number | bigint, file: number | bigint, line: number, column: number): never => {
    throw Object.assign(new Abort(text(message)), { place: `${text(file)}:${line}:${column}` });
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), { env: { abort } });
  memory = exports.memory as WebAssembly.Memory;
  return exports;
}

async function compile(files: Record<string, string>): Promise<Uint8Array<ArrayBuffer>> {
  const asc = await import("assemblyscript/asc");
  let bytes = new Uint8Array();
  // An abort leaves its frames on the stack, and one instance takes all the calls.
  const { error, stderr } = await asc.main(["main.ts", "-o", "main.wasm", "--stackSize", "1048576"], {
    readFile: (name: string): string | null => files[name] ?? null,
    writeFile: (_: string, contents: string | Uint8Array): void => {
      if (typeof contents !== "string") bytes = new Uint8Array(contents);
    },
    listFiles: (): string[] => [],
  });
  if (error) throw new Error(`${error.message}\n${stderr.toString()}`);
  return bytes;
}

function evaluate(text: string, calls: Call[]): Exports {
  const code = stripTypeScriptTypes(text.replace(/^import .*/gm, "").replace(/^export /gm, ""));
  const names = [...new Set(calls.map(([name]) => name))];
  return runInNewContext(`"use strict";${PRELUDE}${code}\n({ ${names.join(", ")} })`) as Exports;
}

function outcome(exports: Exports, [name, args]: Call, isScript: boolean): Outcome {
  const values = args.map((arg, index) => (index === 2 ? BigInt(arg) : Number(arg)));
  try {
    return { Value: (exports[name] as (...args: (number | bigint)[]) => number)(...values) | 0 };
  } catch (error) {
    const { name, message } = error as Error;
    if (error instanceof Abort) return { Abort: { message, place: error.place } };
    if (isScript && name === "Error") return { Abort: { message, place: "" } };
    const isArithmetic = name === "RuntimeError" && /by zero|unrepresentable/.test(message);
    return isArithmetic ? "Trap" : { Broken: String(error) };
  }
}

async function answer(request: Request): Promise<Outcome[]> {
  const load = async (): Promise<() => Exports> => {
    if (request.kind === "script") return () => evaluate(request.text, request.calls);
    const bytes = request.kind === "asc" ? await compile(request.files) : new Uint8Array(readFileSync(request.path));
    return () => instantiate(bytes);
  };
  const start = await load();
  const outcomes: Outcome[] = [];
  const work = (): void => {
    const exports = start();
    for (const call of request.calls) outcomes.push(outcome(exports, call, request.kind === "script"));
  };
  Object.assign(globalThis, { work });
  try {
    runInThisContext("work()", { timeout: TIME_LIMIT_MS });
  } catch (error) {
    outcomes.push({ Broken: String(error) });
  }
  return outcomes;
}

for await (const line of createInterface({ input: process.stdin })) {
  const reply = await answer(JSON.parse(line) as Request).then(
    outcomes => ({ Ok: outcomes }),
    (error: unknown) => ({ Err: String(error) }),
  );
  process.stdout.write(`${JSON.stringify(reply)}\n`);
}
