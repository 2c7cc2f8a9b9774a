// Builds the programs of this folder with bindings, and uses them from Node and from TypeScript.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";
import { pathToFileURL } from "node:url";

const root = path.join(import.meta.dirname, "../..");
const asx = path.resolve(process.env.ASX ?? path.join(root, "target/debug/asx"));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "asx-bindings-"));
test.after(() => fs.rmSync(folder, { recursive: true }));

function run(cwd, command, ...args) {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8" });
  assert.equal(status, 0, error ?? stdout + stderr);
}

/** Compiles `source` to api.wasm in a copy of this folder. */
function build(name, source, flags) {
  const copy = path.join(folder, name);
  fs.cpSync(import.meta.dirname, copy, { recursive: true });
  fs.writeFileSync(path.join(copy, "package.json"), `{ "type": "module" }`);
  run(copy, asx, source, "-o", "api.wasm", ...flags.split(" "));
  fs.rmSync(path.join(copy, source));
  return copy;
}

for (const [name, flags] of Object.entries({
  esm: "--bindings esm -O3",
  raw: "--bindings raw --gc-stress --exportStart go",
  wasm64: "--bindings esm --arch wasm64",
})) {
  test(`every kind of value crosses with ${flags}`, () => run(build(name, "api.ts", flags), process.execPath, "check.mjs"));
}

test("the declarations give TypeScript the right types", () => {
  fs.copyFileSync(path.join(import.meta.dirname, "typed.ts"), path.join(folder, "typed.mts"));
  const flags = ["--noEmit", "--strict", "--skipDefaultLibCheck", "--module", "nodenext", "--lib", "es2022,dom"];
  run(folder, process.execPath, path.join(root, "node_modules/typescript/bin/tsc"), ...flags, "typed.mts");
});

test("names and strings of the source stay text", async () => {
  const copy = build("names", "names.ts", "--bindings raw");
  const { instantiate } = await import(pathToFileURL(path.join(copy, "api.js")));
  const imports = { 'a"];\nthrow 1;//': { "`${b}`\\ */": (text) => `${text}!` } };
  const api = await instantiate(new WebAssembly.Module(fs.readFileSync(path.join(copy, "api.wasm"))), imports);
  assert.equal(api.größe("x"), "x!");
  assert.deepEqual(Object.entries(api.exports({ ["__proto__"]: 1, memory: 2 })), [["__proto__", 1], ["memory", 2]]);
});
