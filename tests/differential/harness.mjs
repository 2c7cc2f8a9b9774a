// Compiles subject.ts and calls its exports with JavaScript values.
//
// ASX names the compiler. SEED picks other inputs, and SCALE multiplies their number.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { inspect } from "node:util";

/** Stands for the result of a call that throws or aborts. */
export const FAILS = Symbol("fails");

class Abort extends Error {}

/** Compiles and starts a program of this folder. */
export function compile(source, flags) {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "differential-"));
  const output = path.join(folder, "subject.wasm");
  try {
    execFileSync(process.env.ASX ?? "asx", [source, "-o", output, ...flags], { cwd: import.meta.dirname });
    return new Subject(new WebAssembly.Module(fs.readFileSync(output)));
  } finally {
    fs.rmSync(folder, { recursive: true });
  }
}

class Subject {
  constructor(module) {
    this.module = module;
    this.restart();
  }

  restart() {
    const abort = (message, file, line) => {
      throw new Abort(`at line ${line}`);
    };
    this.exports = new WebAssembly.Instance(this.module, { env: { abort } }).exports;
  }

  call(name, values) {
    const strings = values.filter((value) => typeof value === "string");
    strings.forEach((text, slot) => {
      const address = Number(this.exports.reserve(slot, text.length));
      Buffer.from(this.exports.memory.buffer).write(text, address, "utf16le");
    });
    try {
      return this.exports[name](...values.filter((value) => typeof value !== "string"));
    } catch (error) {
      if (!(error instanceof Abort)) throw error;
      this.restart();
      return FAILS;
    }
  }

  text(name, values) {
    const result = this.call(name, values);
    if (result === FAILS) return result;
    const memory = Buffer.from(this.exports.memory.buffer);
    const address = Number(result);
    return memory.toString("utf16le", address, address + memory.readUInt32LE(address - 4));
  }

  /** Calls an export, whose result is read as the type of `expected`. */
  check(name, values, expected) {
    const actual = typeof expected === "string" ? this.text(name, values) : this.call(name, values);
    const wanted = typeof expected === "boolean" ? Number(expected) : expected;
    if (!Object.is(actual, wanted)) assert.equal(actual, wanted, describe(name, values, actual, wanted));
  }
}

export const describe = (name, values, actual, expected) =>
  `${name} of ${inspect(values)} is ${inspect(actual)}, not ${inspect(expected)}`;

export function attempt(action) {
  try {
    return action();
  } catch {
    return FAILS;
  }
}

const view = new DataView(new ArrayBuffer(8));

export function doubleOf(bits) {
  view.setBigUint64(0, bits);
  return view.getFloat64(0);
}

export function singleOf(bits) {
  view.setUint32(0, bits);
  return view.getFloat32(0);
}

export class Random {
  state = Number(process.env.SEED ?? 1);

  /** `share` is the part of the usual number of inputs to try. */
  constructor(share) {
    this.scale = share * Number(process.env.SCALE ?? 1);
  }

  /** A Weyl sequence through the 32-bit finalizer of MurmurHash3. */
  word() {
    let value = (this.state = (this.state + 0x9e3779b9) | 0);
    value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
    value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
    return (value ^ (value >>> 16)) >>> 0;
  }

  long() {
    return (BigInt(this.word()) << 32n) | BigInt(this.word());
  }

  between(least, most) {
    return least + (this.word() % (most - least + 1));
  }

  fraction() {
    return (this.word() * 2 ** 21 + (this.word() >>> 11)) / 2 ** 53;
  }

  pick(items) {
    return items[this.between(0, items.length - 1)];
  }

  text(pieces, most) {
    return Array.from({ length: this.between(0, most) }, () => this.pick(pieces)).join("");
  }

  repeat(count, action) {
    for (let round = count * this.scale; round > 0; round--) action();
  }
}
