// Imports from a JavaScript host. The generated bindings find each under its name in `globalThis`.

export { JSMath as Math } from "../jsmath";

@external("env", "globalThis")
export declare const globalThis: externref;

export namespace console {
  @external("env", "console.assert")
  export declare function assert(condition: bool, message: string): void;
  @external("env", "console.log")
  export declare function log(text: string): void;
  @external("env", "console.debug")
  export declare function debug(text: string): void;
  @external("env", "console.info")
  export declare function info(text: string): void;
  @external("env", "console.warn")
  export declare function warn(text: string): void;
  @external("env", "console.error")
  export declare function error(text: string): void;
  @external("env", "console.time")
  export declare function time(label: string): void;
  @external("env", "console.timeLog")
  export declare function timeLog(label: string): void;
  @external("env", "console.timeEnd")
  export declare function timeEnd(label: string): void;
}

export namespace Date {
  @external("env", "Date.now")
  export declare function now(): f64;
}

export namespace performance {
  @external("env", "performance.now")
  export declare function now(): f64;
}

export namespace crypto {
  /** Arrays cross to the host as copies, so the host makes the array. */
  @external("env", "crypto.getRandomValuesN")
  @external.js("const bytes = new Uint8Array(count); crypto.getRandomValues(bytes); return bytes;")
  export declare function getRandomValuesN(count: u32): Uint8Array;

  export function getRandomValues(array: Uint8Array): void {
    array.set(getRandomValuesN(array.length));
  }
}

export namespace Reflect {
  @external("env", "Reflect.get")
  export declare function get(target: externref, key: string): externref;
  @external("env", "Reflect.has")
  export declare function has(target: externref, key: string): bool;
  @external("env", "Reflect.set")
  export declare function set(target: externref, key: string, value: externref): externref;
  @external("env", "Reflect.apply")
  export declare function apply(target: externref, receiver: externref, list: externref): externref;
}

export namespace Object {
  @external("env", "Object.is")
  export declare function is(left: externref, right: externref): bool;
  @external("env", "Object.hasOwn")
  export declare function hasOwn(target: externref, key: string): bool;
  @external("env", "Object.assign")
  export declare function assign(target: externref, source: externref): externref;
  @external("env", "Object.keys")
  export declare function keys(target: externref): externref;
  @external("env", "Object.values")
  export declare function values(target: externref): externref;
  @external("env", "Object.entries")
  export declare function entries(target: externref): externref;
  @external("env", "Object.getOwnPropertyNames")
  export declare function getOwnPropertyNames(target: externref): externref;
}

export namespace String {
  @external("env", "String.fromCodePoint")
  export declare function fromCodePoint(code: i32): externref;
}

export namespace document {
  @external("env", "document.getElementById")
  export declare function getElementById(id: string): externref;
}
