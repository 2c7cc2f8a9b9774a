import { crypto as host } from "./bindings/dom";

export namespace crypto {
  /** Fills `array` from the host's secure generator. */
  @inline export function getRandomValues(array: Uint8Array): void {
    host.getRandomValues(array);
  }
}
