// The `string` of strict mode: immutable, valid UTF-8, and the object is its bytes. Positions count bytes.

import { BLOCK_MAXSIZE } from "../rt/common";
import { E_INVALIDLENGTH } from "../util/error";
import { decodeUtf8, encodeUtf8, leadByte, sequenceLength, trailByte, utf8Length } from "../util/utf8";

const E_INSIDE = "Position is inside a character";

@final export abstract class Utf8String {
  @inline get length(): i32 {
    return __size_of(this);
  }

  @inline @operator("[]") __get(index: i32): u8 {
    __check_index(<u32>index < <u32>this.length);
    return <u8>byteAt(this, index);
  }

  concat(other: Utf8String): Utf8String {
    if (this.length == 0) return other;
    if (other.length == 0) return this;
    const result = allocate(<i64>this.length + <i64>other.length);
    append(result, append(result, 0, this), other);
    return result;
  }

  /** The character that starts at `index`. */
  at(index: i32): Utf8String {
    const start = index < 0 ? index + this.length : index;
    __check_index(<u32>start < <u32>this.length);
    return extract(this, start, this.__next(start));
  }

  charAt(index: i32): Utf8String {
    return <u32>index < <u32>this.length ? this.at(index) : allocate(0);
  }

  /** A byte, or -1. */
  charCodeAt(index: i32): i32 {
    return <u32>index < <u32>this.length ? byteAt(this, index) : -1;
  }

  codePointAt(index: i32): i32 {
    if (<u32>index >= <u32>this.length) return -1;
    if (!isBoundary(this, index)) throw new RangeError(E_INSIDE);
    return this.__scalarAt(index);
  }

  /** Both ends must lie between two characters. */
  slice(start: i32, end: i32 = i32.MAX_VALUE): Utf8String {
    const length = this.length;
    return extract(this, start < 0 ? max(start + length, 0) : min(start, length), end < 0 ? end + length : min(end, length));
  }

  substring(start: i32, end: i32 = i32.MAX_VALUE): Utf8String {
    return this.slice(max(min(start, end), 0), max(max(start, end), 0));
  }

  substr(start: i32, count: i32 = i32.MAX_VALUE): Utf8String {
    const from = start < 0 ? max(start + this.length, 0) : min(start, this.length);
    return extract(this, from, from + min(max(count, 0), this.length - from));
  }

  indexOf(search: Utf8String, start: i32 = 0): i32 {
    for (let index = min(max(start, 0), this.length), last = this.length - search.length; index <= last; index++) {
      if (matchesAt(this, index, search)) return index;
    }
    return -1;
  }

  lastIndexOf(search: Utf8String, start: i32 = i32.MAX_VALUE): i32 {
    let index = min(max(start, 0), this.length - search.length);
    while (index >= 0 && !matchesAt(this, index, search)) index--;
    return max(index, -1);
  }

  includes(search: Utf8String, start: i32 = 0): bool {
    return this.indexOf(search, start) >= 0;
  }

  startsWith(search: Utf8String, start: i32 = 0): bool {
    const from = min(max(start, 0), this.length);
    return search.length <= this.length - from && matchesAt(this, from, search);
  }

  endsWith(search: Utf8String, end: i32 = i32.MAX_VALUE): bool {
    const from = min(max(end, 0), this.length) - search.length;
    return from >= 0 && matchesAt(this, from, search);
  }

  /** An empty separator gives each character. */
  split(separator: Utf8String, limit: i32 = -1): Utf8String[] {
    if (limit >= 0) return this.split(separator).slice(0, limit);
    const pieces = new Array<Utf8String>();
    let start = 0;
    if (separator.length == 0) {
      for (; start < this.length; start = this.__next(start)) pieces.push(extract(this, start, this.__next(start)));
      return pieces;
    }
    for (let end = this.indexOf(separator); end >= 0; end = this.indexOf(separator, start)) {
      pieces.push(extract(this, start, end));
      start = end + separator.length;
    }
    pieces.push(extract(this, start, this.length));
    return pieces;
  }

  repeat(count: i32): Utf8String {
    if (count < 0) throw new RangeError(E_INVALIDLENGTH);
    const result = allocate(<i64>this.length * <i64>count);
    for (let written = 0; written < result.length; ) written = append(result, written, this);
    return result;
  }

  replace(search: string, replacement: string): Utf8String {
    return encode(this.toString().replace(search, replacement));
  }

  replaceAll(search: string, replacement: string): Utf8String {
    return encode(this.toString().replaceAll(search, replacement));
  }

  /** Pads to a number of characters. */
  padStart(count: i32, filler: string = " "): Utf8String {
    return padding(this, count, encode(filler)).concat(this);
  }

  padEnd(count: i32, filler: string = " "): Utf8String {
    return this.concat(padding(this, count, encode(filler)));
  }

  trim(): Utf8String {
    return encode(this.toString().trim());
  }

  trimStart(): Utf8String {
    return encode(this.toString().trimStart());
  }

  trimEnd(): Utf8String {
    return encode(this.toString().trimEnd());
  }

  toLowerCase(): Utf8String {
    return encode(this.toString().toLowerCase());
  }

  toUpperCase(): Utf8String {
    return encode(this.toString().toUpperCase());
  }

  /** -1, 0 or 1. The order of the bytes is that of the scalar values. */
  localeCompare(other: Utf8String): i32 {
    const shared = min(this.length, other.length);
    let index = 0;
    while (index < shared && byteAt(this, index) == byteAt(other, index)) index++;
    const difference = index < shared ? byteAt(this, index) - byteAt(other, index) : this.length - other.length;
    return i32(difference > 0) - i32(difference < 0);
  }

  toString(): string {
    return decodeUtf8(changetype<usize>(this), <usize>this.length, false);
  }

  __equals(other: Utf8String): bool {
    return this.length == other.length && matchesAt(this, 0, other);
  }

  __hash(): u32 {
    let state = <u32>this.length;
    for (let index = 0; index < this.length; index++) state = (rotl(state, 5) ^ <u32>byteAt(this, index)) * 0x9e3779b1;
    return state;
  }

  /** Where the character after the one at `index` starts. */
  @inline __next(index: i32): i32 {
    return index + max(clz(~byteAt(this, index) << 24), 1);
  }

  @inline __scalarAt(index: i32): i32 {
    let code = byteAt(this, index);
    if (code < 0x80) return code;
    const end = this.__next(index);
    code &= 0x7f >> (end - index);
    while (++index < end) code = code << 6 | byteAt(this, index) & 0x3f;
    return code;
  }
}

@inline function byteAt(text: Utf8String, index: i32): i32 {
  return <i32>__get_element<Utf8String, u8>(text, index);
}

@inline function allocate(length: i64): Utf8String {
  if (length > <i64>BLOCK_MAXSIZE) throw new RangeError(E_INVALIDLENGTH);
  return __allocate<Utf8String>(<usize>length);
}

@inline function append(target: Utf8String, at: i32, text: Utf8String): i32 {
  __copy_elements<Utf8String, Utf8String>(changetype<usize>(target) + <usize>at, changetype<usize>(text), <usize>text.length);
  return at + text.length;
}

/** `search` must fit in `text` from `index` on. */
function matchesAt(text: Utf8String, index: i32, search: Utf8String): bool {
  for (let offset = 0; offset < search.length; offset++) {
    if (byteAt(text, index + offset) != byteAt(search, offset)) return false;
  }
  return true;
}

@inline function isBoundary(text: Utf8String, index: i32): bool {
  return index == text.length || (byteAt(text, index) & 0xc0) != 0x80;
}

function extract(text: Utf8String, start: i32, end: i32): Utf8String {
  if (start >= end) return allocate(0);
  if (!isBoundary(text, start) || !isBoundary(text, end)) throw new RangeError(E_INSIDE);
  const result = allocate(end - start);
  __copy_elements<Utf8String, Utf8String>(changetype<usize>(result), changetype<usize>(text) + <usize>start, <usize>(end - start));
  return result;
}

function characterCount(text: Utf8String): i32 {
  let count = 0;
  for (let index = 0; index < text.length; index = text.__next(index)) count++;
  return count;
}

function padding(text: Utf8String, count: i32, filler: Utf8String): Utf8String {
  const missing = max(count, 0) - characterCount(text);
  if (missing <= 0 || filler.length == 0) return allocate(0);
  let end = 0;
  for (let extra = missing % characterCount(filler); extra > 0; extra--) end = filler.__next(end);
  return filler.repeat(missing / characterCount(filler)).concat(extract(filler, 0, end));
}

/** A lone surrogate becomes U+FFFD. */
export function encode(text: string): Utf8String {
  const result = allocate(utf8Length(text, false));
  encodeUtf8(changetype<usize>(text), text.length, changetype<usize>(result), false, String.UTF8.ErrorMode.REPLACE);
  return result;
}

export function fromScalar(code: i32): Utf8String {
  const length = sequenceLength(code);
  const result = allocate(length);
  __set_element<Utf8String, u8>(result, 0, <u8>(length == 1 ? code : leadByte(code, length)));
  for (let index = 1; index < length; index++) {
    __set_element<Utf8String, u8>(result, index, <u8>trailByte(code, length - 1 - index));
  }
  return result;
}

export function join(pieces: StaticArray<Utf8String>): Utf8String {
  let length: i64 = 0;
  for (let index = 0; index < pieces.length; index++) length += unchecked(pieces[index]).length;
  const result = allocate(length);
  for (let index = 0, written = 0; index < pieces.length; index++) written = append(result, written, unchecked(pieces[index]));
  return result;
}
