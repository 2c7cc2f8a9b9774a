// The classes that give numbers their methods.

import { dtoa, itoa32, itoa64, utoa32, utoa64 } from "./util/number";
import { floatToRadix } from "./util/float-radix";
import { parseInteger } from "./util/parse-integer";

@final @unmanaged export abstract class I8 {
  static readonly MIN_VALUE: i8 = i8.MIN_VALUE;
  static readonly MAX_VALUE: i8 = i8.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): i8 {
    return i8.parse(value, radix);
  }

  @inline toString(this: i8, radix: i32 = 10): string {
    return itoa32(this, radix);
  }
}

@final @unmanaged export abstract class I16 {
  static readonly MIN_VALUE: i16 = i16.MIN_VALUE;
  static readonly MAX_VALUE: i16 = i16.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): i16 {
    return i16.parse(value, radix);
  }

  @inline toString(this: i16, radix: i32 = 10): string {
    return itoa32(this, radix);
  }
}

@final @unmanaged export abstract class I32 {
  static readonly MIN_VALUE: i32 = i32.MIN_VALUE;
  static readonly MAX_VALUE: i32 = i32.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): i32 {
    return i32.parse(value, radix);
  }

  @inline toString(this: i32, radix: i32 = 10): string {
    return itoa32(this, radix);
  }
}

@final @unmanaged export abstract class I64 {
  static readonly MIN_VALUE: i64 = i64.MIN_VALUE;
  static readonly MAX_VALUE: i64 = i64.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): i64 {
    return i64.parse(value, radix);
  }

  @inline toString(this: i64, radix: i32 = 10): string {
    return itoa64(this, radix);
  }
}

@final @unmanaged export abstract class Isize {
  static readonly MIN_VALUE: isize = isize.MIN_VALUE;
  static readonly MAX_VALUE: isize = isize.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): isize {
    return isize.parse(value, radix);
  }

  @inline toString(this: isize, radix: i32 = 10): string {
    return sizeof<isize>() == 4 ? itoa32(<i32>this, radix) : itoa64(<i64>this, radix);
  }
}

@final @unmanaged export abstract class U8 {
  static readonly MIN_VALUE: u8 = u8.MIN_VALUE;
  static readonly MAX_VALUE: u8 = u8.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): u8 {
    return u8.parse(value, radix);
  }

  @inline toString(this: u8, radix: i32 = 10): string {
    return utoa32(this, radix);
  }
}

@final @unmanaged export abstract class U16 {
  static readonly MIN_VALUE: u16 = u16.MIN_VALUE;
  static readonly MAX_VALUE: u16 = u16.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): u16 {
    return u16.parse(value, radix);
  }

  @inline toString(this: u16, radix: i32 = 10): string {
    return utoa32(this, radix);
  }
}

@final @unmanaged export abstract class U32 {
  static readonly MIN_VALUE: u32 = u32.MIN_VALUE;
  static readonly MAX_VALUE: u32 = u32.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): u32 {
    return u32.parse(value, radix);
  }

  @inline toString(this: u32, radix: i32 = 10): string {
    return utoa32(this, radix);
  }
}

@final @unmanaged export abstract class U64 {
  static readonly MIN_VALUE: u64 = u64.MIN_VALUE;
  static readonly MAX_VALUE: u64 = u64.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): u64 {
    return u64.parse(value, radix);
  }

  @inline toString(this: u64, radix: i32 = 10): string {
    return utoa64(this, radix);
  }
}

@final @unmanaged export abstract class Usize {
  static readonly MIN_VALUE: usize = usize.MIN_VALUE;
  static readonly MAX_VALUE: usize = usize.MAX_VALUE;

  static parseInt(value: string, radix: i32 = 0): usize {
    return usize.parse(value, radix);
  }

  @inline toString(this: usize, radix: i32 = 10): string {
    return sizeof<usize>() == 4 ? utoa32(<u32>this, radix) : utoa64(<u64>this, radix);
  }
}

@unmanaged export abstract class Bool {
  static readonly MIN_VALUE: bool = false;
  static readonly MAX_VALUE: bool = true;

  toString(this: bool, radix: i32 = 0): string {
    return this ? "true" : "false";
  }
}

@final @unmanaged export abstract class Boolean extends Bool {}

@final @unmanaged export abstract class F32 {
  static readonly EPSILON: f32 = f32.EPSILON;
  static readonly MIN_VALUE: f32 = f32.MIN_VALUE;
  static readonly MAX_VALUE: f32 = f32.MAX_VALUE;
  static readonly MIN_SAFE_INTEGER: f32 = f32.MIN_SAFE_INTEGER;
  static readonly MAX_SAFE_INTEGER: f32 = f32.MAX_SAFE_INTEGER;
  static readonly POSITIVE_INFINITY: f32 = f32.POSITIVE_INFINITY;
  static readonly NEGATIVE_INFINITY: f32 = f32.NEGATIVE_INFINITY;
  static readonly NaN: f32 = f32.NaN;

  static isNaN(value: f32): bool {
    return isNaN<f32>(value);
  }

  static isFinite(value: f32): bool {
    return isFinite<f32>(value);
  }

  static isInteger(value: f32): bool {
    return value - trunc<f32>(value) == 0;
  }

  static isSafeInteger(value: f32): bool {
    return abs<f32>(value) <= f32.MAX_SAFE_INTEGER && value == trunc<f32>(value);
  }

  static parseInt(value: string, radix: i32 = 0): f32 {
    return <f32>parseInteger<f64>(value, radix);
  }

  static parseFloat(value: string): f32 {
    return f32.parse(value);
  }

  @inline toString(this: f32, radix: i32 = 0): string {
    return radix == 0 || radix == 10 ? dtoa<f32>(this) : floatToRadix(this, radix);
  }
}

@unmanaged export abstract class F64 {
  static readonly EPSILON: f64 = f64.EPSILON;
  static readonly MIN_VALUE: f64 = f64.MIN_VALUE;
  static readonly MAX_VALUE: f64 = f64.MAX_VALUE;
  static readonly MIN_SAFE_INTEGER: f64 = f64.MIN_SAFE_INTEGER;
  static readonly MAX_SAFE_INTEGER: f64 = f64.MAX_SAFE_INTEGER;
  static readonly POSITIVE_INFINITY: f64 = f64.POSITIVE_INFINITY;
  static readonly NEGATIVE_INFINITY: f64 = f64.NEGATIVE_INFINITY;
  static readonly NaN: f64 = f64.NaN;

  static isNaN(value: f64): bool {
    return isNaN<f64>(value);
  }

  static isFinite(value: f64): bool {
    return isFinite<f64>(value);
  }

  static isInteger(value: f64): bool {
    return value - trunc<f64>(value) == 0;
  }

  static isSafeInteger(value: f64): bool {
    return abs<f64>(value) <= f64.MAX_SAFE_INTEGER && value == trunc<f64>(value);
  }

  static parseInt(value: string, radix: i32 = 0): f64 {
    return <f64>parseInteger<f64>(value, radix);
  }

  static parseFloat(value: string): f64 {
    return f64.parse(value);
  }

  @inline toString(this: f64, radix: i32 = 0): string {
    return radix == 0 || radix == 10 ? dtoa<f64>(this) : floatToRadix(this, radix);
  }
}

@final @unmanaged export abstract class Number extends F64 {}
