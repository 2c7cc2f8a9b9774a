// The part of `process` that a JavaScript host provides. Streams and the environment need the WASI shim.

import { Date as clock, performance as timer } from "./bindings/dom";
import { process as host } from "./bindings/node";

export namespace process {
  export const arch: string = sizeof<usize>() == 4 ? "wasm32" : "wasm64";
  export const platform: string = "wasm";
  export const argv: string[] = host.argv;
  export const env: Map<string, string> = new Map<string, string>();
  export let exitCode: i32 = 0;

  export function exit(code: i32 = exitCode): void {
    host.exit(code);
  }

  /** Milliseconds since 1970. */
  export function time(): i64 {
    return <i64>clock.now();
  }

  /** Nanoseconds on a monotonic clock. */
  export function hrtime(): u64 {
    return <u64>(timer.now() * 1000000);
  }
}
