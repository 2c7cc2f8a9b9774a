// The faults that show only with a host of their own.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import test from "node:test";

const asx = path.resolve(process.env.ASX ?? path.join(import.meta.dirname, "../../../target/debug/asx"));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), "asx-fuzzed-"));
test.after(() => fs.rmSync(folder, { recursive: true }));

for (const level of ["-O0", "-O3"]) {
  test(`what an export stored before an abort that the host caught is seen at ${level}`, () => {
    const wasm = path.join(folder, `caught${level}.wasm`);
    execFileSync(asx, [path.join(import.meta.dirname, "_caught-by-host.ts"), level, "-o", wasm]);
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(fs.readFileSync(wasm)), {
      env: { abort: () => assert.fail("aborted") },
      "_caught-by-host": { attempt: () => assert.throws(exports.fail, /aborted/) },
    });
    assert.equal(exports.failuresInAttempt(), 1);
  });
}
