import { performance as host } from "./bindings/dom";

export namespace performance {
  /** Milliseconds on the host's monotonic clock. */
  @inline export function now(): f64 {
    return host.now();
  }
}
