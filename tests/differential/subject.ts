// The library's functions as exports. String arguments are written into `a`, `b` and `c` beforehand.

let a = "";
let b = "";
let c = "";

export function reserve(slot: i32, length: i32): string {
  const text = changetype<string>(__new(<usize>length << 1, idof<String>()));
  if (slot == 0) a = text;
  else if (slot == 1) b = text;
  else c = text;
  return text;
}

export function trim(): string { return a.trim(); }
export function trimStart(): string { return a.trimStart(); }
export function trimEnd(): string { return a.trimEnd(); }
export function toLowerCase(): string { return a.toLowerCase(); }
export function toUpperCase(): string { return a.toUpperCase(); }
export function at(i: i32): string { return a.at(i); }
export function charAt(i: i32): string { return a.charAt(i); }
export function repeat(i: i32): string { return a.repeat(i); }
export function charCodeAt(i: i32): i32 { return a.charCodeAt(i); }
export function codePointAt(i: i32): i32 { return a.codePointAt(i); }
export function slice(i: i32, j: i32): string { return a.slice(i, j); }
export function substr(i: i32, j: i32): string { return a.substr(i, j); }
export function substring(i: i32, j: i32): string { return a.substring(i, j); }
export function indexOf(i: i32): i32 { return a.indexOf(b, i); }
export function lastIndexOf(i: i32): i32 { return a.lastIndexOf(b, i); }
export function includes(i: i32): bool { return a.includes(b, i); }
export function startsWith(i: i32): bool { return a.startsWith(b, i); }
export function endsWith(i: i32): bool { return a.endsWith(b, i); }
export function padStart(i: i32): string { return a.padStart(i, b); }
export function padEnd(i: i32): string { return a.padEnd(i, b); }
export function replace(): string { return a.replace(b, c); }
export function replaceAll(): string { return a.replaceAll(b, c); }
export function split(limit: i32): string { return a.split(b, limit).join("|"); }
export function pieces(limit: i32): i32 { return a.split(b, limit).length; }
export function searchAroundUnit(i: i32): string {
  const unit = String.fromCharCode(i);
  return [a.indexOf(unit), unit.indexOf(a), i32(unit == a), unit.localeCompare(a), unit.split(a).length].join();
}
export function concat(): string { return a + b + `${c}${a}${b}` + `${a}-${b}${c}`; }
export function compare(): string { return [a == b, a != b, a < b, a <= b, a > b, a >= b].join(); }
export function toUtf8(): string { return Uint8Array.wrap(String.UTF8.encode(a, false, String.UTF8.ErrorMode.REPLACE)).join(); }
export function throughWtf8(): string { return String.UTF8.decode(String.UTF8.encode(a)); }
export function throughUtf16(): string { return String.UTF16.decode(String.UTF16.encode(a)); }

/** Each unit of `a` is a byte. */
function inputBytes(): ArrayBuffer {
  const bytes = new Uint8Array(a.length);
  for (let index = 0; index < a.length; index++) bytes[index] = a.charCodeAt(index);
  return bytes.buffer;
}

function unitsOf(buffer: ArrayBuffer): string {
  const units = new Uint16Array(buffer.byteLength);
  units.set(Uint8Array.wrap(buffer));
  return String.UTF16.decode(units.buffer);
}

export function fromUtf8(): string { return String.UTF8.decode(inputBytes()); }

export function sortInt8Array(): string { return unitsOf(Int8Array.wrap(inputBytes()).sort().buffer); }
export function sortUint8Array(): string { return unitsOf(Uint8Array.wrap(inputBytes()).sort().buffer); }
export function sortInt16Array(): string { return unitsOf(Int16Array.wrap(inputBytes()).sort().buffer); }
export function sortUint32Array(): string { return unitsOf(Uint32Array.wrap(inputBytes()).sort().buffer); }
export function sortInt32Array(): string { return unitsOf(Int32Array.wrap(inputBytes()).sort().buffer); }
export function sortBigInt64Array(): string { return unitsOf(Int64Array.wrap(inputBytes()).sort().buffer); }
export function sortFloat32Array(): string { return unitsOf(Float32Array.wrap(inputBytes()).sort().buffer); }
export function sortFloat64Array(): string { return unitsOf(Float64Array.wrap(inputBytes()).sort().buffer); }

const array: i32[] = [];

function arrayResult(operation: i32, i: i32, j: i32, value: i32): string {
  switch (operation) {
    case 0: return `${array.push(value)}`;
    case 1: return `${array.pop()}`;
    case 2: return `${array.shift()}`;
    case 3: return `${array.unshift(value)}`;
    case 4: return array.splice(i, j).join();
    case 5: return array.slice(i, j).join();
    case 6: return `${array.fill(value, i, j).length}`;
    case 7: return `${array.copyWithin(value, i, j).length}`;
    case 8: return `${array.reverse().length}`;
    case 9: return `${array.sort((x, y) => (x >> 2) - (y >> 2)).length}`;
    case 10: return `${array.indexOf(value, i)}`;
    case 11: return `${array.lastIndexOf(value, i)}`;
    default: {
      const kept = array.filter((other) => other > value);
      kept.length++;
      return kept.join();
    }
  }
}

export function onArray(operation: i32, i: i32, j: i32, value: i32): string {
  const result = arrayResult(operation, i, j, value);
  // Growing must uncover nothing that an operation left behind.
  array.length++;
  assert(array.pop() == 0);
  return `${result} [${array}]`;
}

/** Looks `key` up, then sets it, or deletes it if `value` is negative. */
function onMap<K>(map: Map<K, i32>, key: K, value: i32): string {
  const found = map.has(key) ? map.get(key) : -1;
  if (value < 0) map.delete(key);
  else map.set(key, value);
  assert(map.has(key) == value >= 0);
  return `${found} ${map.values().reduce((sum, other) => sum * 31 + other, map.size)}`;
}

const numberMap = new Map<f64, i32>();
const textMap = new Map<string, i32>();

export function onNumberMap(key: f64, value: i32): string { return onMap(numberMap, key, value); }
export function onTextMap(value: i32): string { return onMap(textMap, a, value); }

export function call_encodeURI(): string { return encodeURI(a); }
export function call_encodeURIComponent(): string { return encodeURIComponent(a); }
export function call_decodeURI(): string { return decodeURI(a); }
export function call_decodeURIComponent(): string { return decodeURIComponent(a); }

export function i32Text(value: i32, radix: i32): string { return value.toString(radix); }
export function u32Text(value: u32, radix: i32): string { return value.toString(radix); }
export function i64Text(value: i64, radix: i32): string { return value.toString(radix); }
export function u64Text(value: u64, radix: i32): string { return value.toString(radix); }
export function f64Text(value: f64, radix: i32): string { return value.toString(radix); }
export function f32Text(value: f32): string { return value.toString(); }
export function readF64(): f64 { return parseFloat(a); }
export function readF32(): f32 { return F32.parseFloat(a); }
export function readInteger(radix: i32): f64 { return parseInt(a, radix); }
export function readI64(radix: i32): i64 { return i64.parse(a, radix); }

export function toISOString(time: i64): string { return new Date(time).toISOString(); }
export function toUTCString(time: i64): string { return new Date(time).toUTCString(); }
export function parseDate(): i64 { return Date.parse(a).getTime(); }

export function dateFromFields(year: i32, month: i32, day: i32, hour: i32, minute: i32, second: i32, milli: i32): i64 {
  return Date.UTC(year, month, day, hour, minute, second, milli);
}

export function setDateField(time: i64, field: i32, value: i32): i64 {
  const date = new Date(time);
  switch (field) {
    case 0: date.setUTCFullYear(value); break;
    case 1: date.setUTCMonth(value); break;
    case 2: date.setUTCDate(value); break;
    case 3: date.setUTCHours(value); break;
    case 4: date.setUTCMinutes(value); break;
    case 5: date.setUTCSeconds(value); break;
    case 6: date.setUTCMilliseconds(value); break;
  }
  return date.getTime();
}

export function double_acos(x: f64): f64 { return Math.acos(x); }
export function double_acosh(x: f64): f64 { return Math.acosh(x); }
export function double_asin(x: f64): f64 { return Math.asin(x); }
export function double_asinh(x: f64): f64 { return Math.asinh(x); }
export function double_atan(x: f64): f64 { return Math.atan(x); }
export function double_atanh(x: f64): f64 { return Math.atanh(x); }
export function double_cbrt(x: f64): f64 { return Math.cbrt(x); }
export function double_clz32(x: f64): f64 { return Math.clz32(x); }
export function double_cos(x: f64): f64 { return Math.cos(x); }
export function double_cosh(x: f64): f64 { return Math.cosh(x); }
export function double_exp(x: f64): f64 { return Math.exp(x); }
export function double_exp2(x: f64): f64 { return Math.exp2(x); }
export function double_expm1(x: f64): f64 { return Math.expm1(x); }
export function double_log(x: f64): f64 { return Math.log(x); }
export function double_log10(x: f64): f64 { return Math.log10(x); }
export function double_log1p(x: f64): f64 { return Math.log1p(x); }
export function double_log2(x: f64): f64 { return Math.log2(x); }
export function double_round(x: f64): f64 { return Math.round(x); }
export function double_sign(x: f64): f64 { return Math.sign(x); }
export function double_sin(x: f64): f64 { return Math.sin(x); }
export function double_sinh(x: f64): f64 { return Math.sinh(x); }
export function double_tan(x: f64): f64 { return Math.tan(x); }
export function double_tanh(x: f64): f64 { return Math.tanh(x); }
export function double_atan2(x: f64, y: f64): f64 { return Math.atan2(x, y); }
export function double_hypot(x: f64, y: f64): f64 { return Math.hypot(x, y); }
export function double_imul(x: f64, y: f64): f64 { return Math.imul(x, y); }
export function double_mod(x: f64, y: f64): f64 { return Math.mod(x, y); }
export function double_pow(x: f64, y: f64): f64 { return Math.pow(x, y); }

export function single_acos(x: f32): f32 { return Mathf.acos(x); }
export function single_acosh(x: f32): f32 { return Mathf.acosh(x); }
export function single_asin(x: f32): f32 { return Mathf.asin(x); }
export function single_asinh(x: f32): f32 { return Mathf.asinh(x); }
export function single_atan(x: f32): f32 { return Mathf.atan(x); }
export function single_atanh(x: f32): f32 { return Mathf.atanh(x); }
export function single_cbrt(x: f32): f32 { return Mathf.cbrt(x); }
export function single_clz32(x: f32): f32 { return Mathf.clz32(x); }
export function single_cos(x: f32): f32 { return Mathf.cos(x); }
export function single_cosh(x: f32): f32 { return Mathf.cosh(x); }
export function single_exp(x: f32): f32 { return Mathf.exp(x); }
export function single_exp2(x: f32): f32 { return Mathf.exp2(x); }
export function single_expm1(x: f32): f32 { return Mathf.expm1(x); }
export function single_log(x: f32): f32 { return Mathf.log(x); }
export function single_log10(x: f32): f32 { return Mathf.log10(x); }
export function single_log1p(x: f32): f32 { return Mathf.log1p(x); }
export function single_log2(x: f32): f32 { return Mathf.log2(x); }
export function single_round(x: f32): f32 { return Mathf.round(x); }
export function single_sign(x: f32): f32 { return Mathf.sign(x); }
export function single_sin(x: f32): f32 { return Mathf.sin(x); }
export function single_sinh(x: f32): f32 { return Mathf.sinh(x); }
export function single_tan(x: f32): f32 { return Mathf.tan(x); }
export function single_tanh(x: f32): f32 { return Mathf.tanh(x); }
export function single_atan2(x: f32, y: f32): f32 { return Mathf.atan2(x, y); }
export function single_hypot(x: f32, y: f32): f32 { return Mathf.hypot(x, y); }
export function single_imul(x: f32, y: f32): f32 { return Mathf.imul(x, y); }
export function single_mod(x: f32, y: f32): f32 { return Mathf.mod(x, y); }
export function single_pow(x: f32, y: f32): f32 { return Mathf.pow(x, y); }
