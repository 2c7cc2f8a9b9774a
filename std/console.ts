// The host's console.

import { console as host } from "./bindings/dom";

export namespace console {
  export function assert<T>(condition: T, message: string = ""): void {
    host.assert(!!condition, message);
  }

  @inline export function log(message: string = ""): void {
    host.log(message);
  }

  @inline export function debug(message: string = ""): void {
    host.debug(message);
  }

  @inline export function info(message: string = ""): void {
    host.info(message);
  }

  @inline export function warn(message: string = ""): void {
    host.warn(message);
  }

  @inline export function error(message: string = ""): void {
    host.error(message);
  }

  @inline export function time(label: string = "default"): void {
    host.time(label);
  }

  @inline export function timeLog(label: string = "default"): void {
    host.timeLog(label);
  }

  @inline export function timeEnd(label: string = "default"): void {
    host.timeEnd(label);
  }
}
