// Floats in a radix other than ten.

import { checkRadix, digitUnit, dtoa } from "./number";
import { CharCode } from "./string";
import { extract, newString, setUnit, unitAt } from "./units";

/** The most digits on either side of the point, with room for a sign. */
const SIDE: i32 = 1076;

/** Positional notation, with as many digits after the point as tell `value` from its neighbours. */
export function floatToRadix(value: f64, radix: i32): string {
  checkRadix(radix);
  if (value == 0 || !isFinite(value)) return dtoa<f64>(value);
  const base = <f64>radix;
  const magnitude = abs(value);
  const text = newString(2 * SIDE);

  // Digit values first, so that rounding can carry through them.
  let whole = floor(magnitude);
  let fraction = magnitude - whole;
  let tolerance = max(0.5 * (reinterpret<f64>(reinterpret<u64>(magnitude) + 1) - magnitude), f64.MIN_VALUE);
  let end = SIDE + 1;
  while (fraction >= tolerance) {
    fraction *= base;
    tolerance *= base;
    const digit = <i32>fraction;
    fraction -= <f64>digit;
    setUnit(text, end++, digit);
    if ((fraction > 0.5 || (fraction == 0.5 && (digit & 1) != 0)) && fraction + tolerance > 1) {
      while (end > SIDE + 1 && unitAt(text, end - 1) == radix - 1) setUnit(text, --end, 0);
      if (end > SIDE + 1) setUnit(text, end - 1, unitAt(text, end - 1) + 1);
      else whole += 1;
      break;
    }
  }
  end = max(end, SIDE + 2);

  // Digits beyond the precision stay zero.
  let start = SIDE;
  for (; whole / base > f64.MAX_SAFE_INTEGER; whole /= base) start--;
  let rest = <u64>whole;
  do {
    setUnit(text, --start, <i32>(rest % <u64>radix));
    rest /= <u64>radix;
  } while (rest != 0);

  for (let index = start; index < end; index++) setUnit(text, index, digitUnit(unitAt(text, index)));
  setUnit(text, SIDE, CharCode.DOT);
  if (value < 0) setUnit(text, --start, CharCode.MINUS);
  return extract(text, start, end);
}
