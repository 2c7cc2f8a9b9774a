// The error classes, and what the compiler's own checks need of them.

import { E_HOLEYARRAY, E_INDEXOUTOFRANGE } from "./util/error";

export class Error {
  name: string = "Error";
  stack: string = "";
  message: string;

  constructor(message: string = "") {
    this.message = message;
  }

  toString(): string {
    const message = this.message;
    return message.length == 0 ? this.name : this.name + ": " + message;
  }
}

export class RangeError extends Error {
  constructor(message: string = "") {
    super(message);
    this.name = "RangeError";
  }
}

export class TypeError extends Error {
  constructor(message: string = "") {
    super(message);
    this.name = "TypeError";
  }
}

export class SyntaxError extends Error {
  constructor(message: string = "") {
    super(message);
    this.name = "SyntaxError";
  }
}

export class URIError extends Error {
  constructor(message: string = "") {
    super(message);
    this.name = "URIError";
  }
}

/** What a failed element check throws: an index out of range, or else a hole in an array. */
export function __fault_error(isIndex: i32): Error {
  if (isIndex) return new RangeError(E_INDEXOUTOFRANGE);
  return new Error(E_HOLEYARRAY);
}

/** The text that an uncaught error aborts with. */
export function __error_message(error: unknown): string {
  if (error instanceof Error) return error.message;
  return typeof error == "string" ? error : "Uncaught exception";
}

/** What a template string makes of a caught value. */
export function __text_of(value: unknown): string {
  if (typeof value == "string") return value;
  if (value instanceof Error) return value.toString();
  if (typeof value == "boolean") return value.toString();
  if (typeof value == "number") return <f64><i32>value == value ? (<i32>value).toString() : value.toString();
  return value == null ? "null" : "[object Object]";
}
