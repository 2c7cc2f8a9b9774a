// Reading integers in any radix.

import { CharCode, digitValue, skipSpace } from "./string";
import { peek, unitAt } from "./units";

/** A number of 33 limbs of 32 bits is beyond every float. */
const MAX_LIMBS: i32 = 33;
const LIMBS: usize = memory.data((MAX_LIMBS + 1) * 4);

/**
 * The digits from `index` on, which stand for at least 2^58. As in JavaScript, they are rounded correctly in
 * radix ten and in powers of two, and approximated in the others.
 */
@cold @noinline function parseLarge(text: string, index: i32, radix: u32): f64 {
  if (radix != 10 && popcnt(radix) != 1) {
    let value = 0.0;
    for (let digit: u32; (digit = digitValue(peek(text, index))) < radix; index++) value = value * <f64>radix + <f64>digit;
    return value;
  }
  let end = LIMBS;
  for (let digit: u32; (digit = digitValue(peek(text, index))) < radix; index++) {
    let carry = <u64>digit;
    for (let limb = LIMBS; limb < end; limb += 4, carry >>= 32) {
      carry += <u64>load<u32>(limb) * <u64>radix;
      store<u32>(limb, <u32>carry);
    }
    store<u32>(end, <u32>carry);
    if (carry != 0) end += 4;
    if (end == LIMBS + <usize>MAX_LIMBS * 4) return Infinity;
  }
  // Take bytes from the top while they fit; the rest only break a tie.
  let top: u64 = 0;
  let scale = 1.0;
  while (end > LIMBS) {
    const byte = <u64>load<u8>(--end);
    if (top >> 56 == 0) {
      top = top << 8 | byte;
    } else {
      top |= u64(byte != 0);
      scale *= 256;
    }
  }
  return <f64>top * scale;
}

/**
 * `parseInt` for `T` one of `i32`, `i64` and `f64`. Radix 0 means ten unless there is a prefix 0b, 0o or
 * 0x. Integers wrap around, and are 0 where the float is NaN.
 */
export function parseInteger<T>(text: string, radix: i32): T {
  let index = skipSpace(text);
  const sign = peek(text, index);
  if (sign == CharCode.MINUS || sign == CharCode.PLUS) index++;

  if (index + 2 < text.length && peek(text, index) == CharCode._0) {
    const letter = peek(text, index + 1) | 0x20;
    const named = letter == CharCode.x ? 16 : letter == CharCode.o ? 8 : letter == CharCode.b ? 2 : 0;
    if (named != 0 && (radix == 0 || (radix == 16 && named == 16))) {
      radix = named;
      index += 2;
    }
  }
  if (radix == 0) radix = 10;
  if (<u32>(radix - 2) > 34 || digitValue(peek(text, index)) >= <u32>radix) {
    if (isFloat<T>()) return <T>NaN;
    else return <T>0;
  }

  const start = index;
  let value: u64 = 0;
  if (ASC_SHRINK_LEVEL == 0 && radix == 10) {
    // These many digits stay below 2^58, so they need none of the tests below.
    const end = min(text.length, start + 17);
    for (let digit: u32; index < end && (digit = <u32>(unitAt(text, index) - CharCode._0)) < 10; index++) {
      value = value * 10 + <u64>digit;
    }
  }
  for (let digit: u32; (digit = digitValue(peek(text, index))) < <u32>radix; index++) {
    if (isFloat<T>()) {
      if (value >> 58 != 0) return <T>(parseLarge(text, start, <u32>radix) * (sign == CharCode.MINUS ? -1.0 : 1.0));
    }
    value = value * <u64>radix + <u64>digit;
  }
  return sign == CharCode.MINUS ? -(<T>value) : <T>value;
}
