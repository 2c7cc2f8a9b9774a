// Percent-encoding.

import { E_URI_MALFORMED } from "./util/error";
import { digitUnit } from "./util/number";
import { CharCode, digitValue } from "./util/string";
import {
  isSurrogate, newLongString, newString, peek, setCodePoint, setUnit, truncate, unitAt, widthOf
} from "./util/units";
import { leadByte, sequenceLength, trailByte, trailCount } from "./util/utf8";

/** The marks that never need an escape, and those that give a URI its structure. */
const MARKS: string = "-_.!~*'()";
const RESERVED: string = ";/?:@&=+$,#";

function isAmong(code: i32, set: string): bool {
  for (let index = 0; index < set.length; index++) {
    if (unitAt(set, index) == code) return true;
  }
  return false;
}

function staysPlain(code: i32, kept: string): bool {
  return digitValue(code) < 36 || isAmong(code, MARKS) || isAmong(code, kept);
}

function writeEscape(result: string, index: i32, byte: i32): i32 {
  setUnit(result, index, CharCode.PERCENT);
  for (let place = 1; place <= 2; place++) {
    const digit = byte >> 8 - 4 * place & 15;
    setUnit(result, index + place, digitUnit(digit) - (digit < 10 ? 0 : CharCode.a - CharCode.A));
  }
  return index + 3;
}

function encode(text: string, kept: string): string {
  let total: i64 = 0;
  for (let index = 0; index < text.length; ) {
    const code = text.codePointAt(index);
    if (isSurrogate(code)) throw new URIError(E_URI_MALFORMED);
    total += staysPlain(code, kept) ? 1 : 3 * sequenceLength(code);
    index += widthOf(code);
  }
  if (total == <i64>text.length) return text;
  const result = newLongString(total);
  for (let index = 0, written = 0; index < text.length; ) {
    const code = text.codePointAt(index);
    index += widthOf(code);
    if (staysPlain(code, kept)) {
      setUnit(result, written++, code);
      continue;
    }
    let length = sequenceLength(code);
    written = writeEscape(result, written, length == 1 ? code : leadByte(code, length));
    while (--length > 0) written = writeEscape(result, written, trailByte(code, length - 1));
  }
  return result;
}

function readEscape(text: string, index: i32): i32 {
  const high = digitValue(peek(text, index + 1));
  const low = digitValue(peek(text, index + 2));
  if (peek(text, index) != CharCode.PERCENT || (high | low) > 15) throw new URIError(E_URI_MALFORMED);
  return <i32>(high << 4 | low);
}

/** The code point of the escapes at `index`, whose first byte is `lead`. */
function readSequence(text: string, index: i32, lead: i32): i32 {
  const trail = trailCount(lead);
  let code = lead & 0x3f >> trail;
  let valid = trail != 0;
  for (let place = 1; place <= trail; place++) {
    const byte = readEscape(text, index + 3 * place);
    valid = valid && (byte & 0xc0) == 0x80;
    code = code << 6 | byte & 0x3f;
  }
  if (!valid || sequenceLength(code) != trail + 1 || isSurrogate(code) || code > 0x10ffff) {
    throw new URIError(E_URI_MALFORMED);
  }
  return code;
}

function decode(text: string, kept: string): string {
  const result = newString(text.length);
  let written = 0;
  for (let index = 0; index < text.length; ) {
    let code = unitAt(text, index);
    let step = 1;
    if (code == CharCode.PERCENT) {
      const lead = readEscape(text, index);
      if (!isAmong(lead, kept)) {
        code = lead < 0x80 ? lead : readSequence(text, index, lead);
        step = 3 * sequenceLength(code);
      }
    }
    written = setCodePoint(result, written, code);
    index += step;
  }
  return truncate(result, written);
}

export function encodeURI(str: string): string {
  return encode(str, RESERVED);
}

export function encodeURIComponent(str: string): string {
  return encode(str, "");
}

export function decodeURI(str: string): string {
  return decode(str, RESERVED);
}

export function decodeURIComponent(str: string): string {
  return decode(str, "");
}
