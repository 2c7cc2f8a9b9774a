// Conversion between UTF-16 and UTF-8. Runs of ASCII go eight or sixteen at a time.

import { E_UNPAIRED_SURROGATE } from "./error";
import {
  USE_SIMD, addressOf, bytesOf, chunkAt, isHighSurrogate, isLowSurrogate, isSurrogate, joinSurrogates,
  newLongString, setChunk, setCodePoint, setUnit, truncate, widthOf
} from "./units";

export const REPLACEMENT_CHARACTER: i32 = 0xfffd;

@inline export function sequenceLength(code: i32): i32 {
  return 1 + i32(code >= 0x80) + i32(code >= 0x800) + i32(code >= 0x10000);
}

/** The first byte of the `length` (2 to 4) that encode `code`. */
@inline export function leadByte(code: i32, length: i32): i32 {
  return (0xf00 >> length) & 0xff | code >> 6 * (length - 1);
}

/** The byte of `code` that `following` more bytes come after. */
@inline export function trailByte(code: i32, following: i32): i32 {
  return 0x80 | (code >> 6 * following) & 0x3f;
}

/** Whether eight units all lie in 1..127. */
@inline function isPlainAscii(units: v128): bool {
  return i16x8.all_true(i16x8.lt_u(i16x8.sub(units, i16x8.splat(1)), i16x8.splat(0x7f)));
}

export function utf8Length(text: string, nullTerminated: bool): i32 {
  const length = text.length;
  let bytes = i32(nullTerminated);
  for (let index = 0; index < length; ) {
    const code = text.codePointAt(index);
    if (USE_SIMD) {
      if (code < 0x80 && index + 8 <= length && isPlainAscii(chunkAt<v128>(addressOf(text, index)))) {
        index += 8;
        bytes += 8;
        continue;
      }
    }
    if (code == 0 && nullTerminated) break;
    bytes += sequenceLength(code);
    index += widthOf(code);
  }
  return bytes;
}

/** Returns the number of bytes written. ASCII may be encoded in place. */
export function encodeUtf8(from: usize, units: i32, start: usize, nullTerminated: bool, errorMode: i32): usize {
  const end = from + bytesOf(units);
  let to = start;
  while (from < end) {
    let code = <i32>load<u16>(from);
    if (USE_SIMD) {
      if (code < 0x80 && end - from >= 16) {
        const chunk = v128.load(from);
        if (isPlainAscii(chunk)) {
          store<i64>(to, i64x2.extract_lane(i8x16.narrow_i16x8_u(chunk, chunk), 0));
          from += 16;
          to += 8;
          continue;
        }
      }
    }
    from += 2;
    if (code < 0x80) {
      if (code == 0 && nullTerminated) break;
      store<u8>(to++, code);
      continue;
    }
    if (isSurrogate(code)) {
      if (isHighSurrogate(code) && from < end && isLowSurrogate(load<u16>(from))) {
        code = joinSurrogates(code, load<u16>(from));
        from += 2;
      } else if (errorMode == String.UTF8.ErrorMode.REPLACE) {
        code = REPLACEMENT_CHARACTER;
      } else if (errorMode == String.UTF8.ErrorMode.ERROR) {
        throw new Error(E_UNPAIRED_SURROGATE);
      }
    }
    let length = sequenceLength(code);
    store<u8>(to++, leadByte(code, length));
    while (--length > 0) store<u8>(to++, trailByte(code, length - 1));
  }
  if (nullTerminated) store<u8>(to++, 0);
  return to - start;
}

/** How many bytes follow `lead`, or 0 if no sequence starts with it. */
@inline export function trailCount(lead: i32): i32 {
  return <u32>(lead - 0xc2) > 0xf4 - 0xc2 ? 0 : 1 + i32(lead >= 0xe0) + i32(lead >= 0xf0);
}

/** Whether `byte` may come second after `lead`: this rules out overlong forms and too large values. */
@inline function mayFollow(lead: i32, byte: i32): bool {
  return lead == 0xe0 ? byte >= 0xa0 : lead == 0xf0 ? byte >= 0x90 : lead != 0xf4 || byte < 0x90;
}

/** Encoded surrogates are kept (WTF-8); any other malformed sequence becomes U+FFFD. */
export function decodeUtf8(from: usize, bytes: usize, nullTerminated: bool): string {
  if (nullTerminated) {
    let count: usize = 0;
    while (count < bytes && load<u8>(from + count) != 0) count++;
    bytes = count;
  }
  const end = from + bytes;
  const result = newLongString(<i64><u64>bytes);
  let written = 0;
  while (from < end) {
    const lead = <i32>load<u8>(from);
    if (USE_SIMD) {
      if (lead < 0x80 && end - from >= 16) {
        const chunk = v128.load(from);
        // There is room for all sixteen; whatever follows the ASCII is overwritten.
        setChunk<v128>(addressOf(result, written), i16x8.extend_low_i8x16_u(chunk));
        setChunk<v128>(addressOf(result, written + 8), i16x8.extend_high_i8x16_u(chunk));
        const plain = ctz(i8x16.bitmask(chunk) | 0x10000);
        from += <usize>plain;
        written += plain;
        continue;
      }
    }
    from++;
    if (lead < 0x80) {
      setUnit(result, written++, lead);
      continue;
    }
    const trail = trailCount(lead);
    let code = lead & 0x3f >> trail;
    let taken = 0;
    for (; taken < trail && from < end; taken++, from++) {
      const byte = <i32>load<u8>(from);
      if ((byte & 0xc0) != 0x80 || (taken == 0 && !mayFollow(lead, byte))) break;
      code = code << 6 | byte & 0x3f;
    }
    written = setCodePoint(result, written, trail != 0 && taken == trail ? code : REPLACEMENT_CHARACTER);
  }
  return truncate(result, written);
}
