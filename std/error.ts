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
export function __error_message(error: Error): string {
  return error.message;
}
