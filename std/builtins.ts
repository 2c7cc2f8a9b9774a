// The host's three basic imports, and the members of the number types that are not instructions.

import { parseDecimal } from "./util/parse-float";
import { parseInteger } from "./util/parse-integer";

@external("env", "abort")
@external.js("throw Error(`${message} in ${fileName}:${lineNumber}:${columnNumber}`);")
export declare function abort(
  message?: string | null,
  fileName?: string | null,
  lineNumber?: u32,
  columnNumber?: u32
): void;

@external("env", "trace")
@external.js("console.log(message, ...[a0, a1, a2, a3, a4].slice(0, n));")
export declare function trace(message: string, n?: i32, a0?: f64, a1?: f64, a2?: f64, a3?: f64, a4?: f64): void;

@external("env", "seed")
@external.js("return Date.now() * Math.random();")
export declare function seed(): f64;

/** What `atomic.wait` returns. */
export const enum AtomicWaitResult {
  OK,
  NOT_EQUAL,
  TIMED_OUT
}

export namespace i8 {
  export const MIN_VALUE: i8 = -128;
  export const MAX_VALUE: i8 = 127;

  export function parse(value: string, radix: i32 = 0): i8 {
    return <i8>parseInteger<i32>(value, radix);
  }
}

export namespace i16 {
  export const MIN_VALUE: i16 = -32768;
  export const MAX_VALUE: i16 = 32767;

  export function parse(value: string, radix: i32 = 0): i16 {
    return <i16>parseInteger<i32>(value, radix);
  }
}

export namespace i32 {
  export const MIN_VALUE: i32 = -2147483648;
  export const MAX_VALUE: i32 = 2147483647;

  export function parse(value: string, radix: i32 = 0): i32 {
    return <i32>parseInteger<i32>(value, radix);
  }
}

export namespace i64 {
  export const MIN_VALUE: i64 = -9223372036854775808;
  export const MAX_VALUE: i64 = 9223372036854775807;

  export function parse(value: string, radix: i32 = 0): i64 {
    return <i64>parseInteger<i64>(value, radix);
  }
}

export namespace isize {
  export const MIN_VALUE: isize = <isize>~(~(<usize>0) >>> 1);
  export const MAX_VALUE: isize = <isize>(~(<usize>0) >>> 1);

  export function parse(value: string, radix: i32 = 0): isize {
    return <isize>parseInteger<i64>(value, radix);
  }
}

export namespace u8 {
  export const MIN_VALUE: u8 = 0;
  export const MAX_VALUE: u8 = 255;

  export function parse(value: string, radix: i32 = 0): u8 {
    return <u8>parseInteger<i32>(value, radix);
  }
}

export namespace u16 {
  export const MIN_VALUE: u16 = 0;
  export const MAX_VALUE: u16 = 65535;

  export function parse(value: string, radix: i32 = 0): u16 {
    return <u16>parseInteger<i32>(value, radix);
  }
}

export namespace u32 {
  export const MIN_VALUE: u32 = 0;
  export const MAX_VALUE: u32 = 4294967295;

  export function parse(value: string, radix: i32 = 0): u32 {
    return <u32>parseInteger<i32>(value, radix);
  }
}

export namespace u64 {
  export const MIN_VALUE: u64 = 0;
  export const MAX_VALUE: u64 = 18446744073709551615;

  export function parse(value: string, radix: i32 = 0): u64 {
    return <u64>parseInteger<i64>(value, radix);
  }
}

export namespace usize {
  export const MIN_VALUE: usize = 0;
  export const MAX_VALUE: usize = ~(<usize>0);

  export function parse(value: string, radix: i32 = 0): usize {
    return <usize>parseInteger<i64>(value, radix);
  }
}

export namespace bool {
  export const MIN_VALUE: bool = false;
  export const MAX_VALUE: bool = true;

  export function parse(value: string): bool {
    return value.trim() == "true";
  }
}

/** Inside the two namespaces below, `NaN` names their own member. */
const NOT_A_NUMBER: f64 = NaN;

export namespace f32 {
  export const EPSILON: f32 = 1.1920928955078125e-7;
  export const MIN_VALUE: f32 = 1.401298464324817e-45;
  export const MAX_VALUE: f32 = 3.4028234663852886e38;
  export const MIN_NORMAL_VALUE: f32 = 1.1754943508222875e-38;
  export const MIN_SAFE_INTEGER: f32 = -16777215.0;
  export const MAX_SAFE_INTEGER: f32 = 16777215.0;
  export const POSITIVE_INFINITY: f32 = Infinity;
  export const NEGATIVE_INFINITY: f32 = -Infinity;
  export const NaN: f32 = <f32>NOT_A_NUMBER;

  export function parse(value: string): f32 {
    return parseDecimal<f32>(value);
  }
}

export namespace f64 {
  export const EPSILON: f64 = 2.220446049250313e-16;
  export const MIN_VALUE: f64 = 5e-324;
  export const MAX_VALUE: f64 = 1.7976931348623157e308;
  export const MIN_NORMAL_VALUE: f64 = 2.2250738585072014e-308;
  export const MIN_SAFE_INTEGER: f64 = -9007199254740991.0;
  export const MAX_SAFE_INTEGER: f64 = 9007199254740991.0;
  export const POSITIVE_INFINITY: f64 = Infinity;
  export const NEGATIVE_INFINITY: f64 = -Infinity;
  export const NaN: f64 = <f64>NOT_A_NUMBER;

  export function parse(value: string): f64 {
    return parseDecimal<f64>(value);
  }
}
