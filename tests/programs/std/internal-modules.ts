// What published libraries import from the library's own files. `asc` passes this program too.

import { ArrayBufferView } from "arraybuffer";
import { OBJECT, TOTAL_OVERHEAD } from "rt/common";
import { E_INDEXOUTOFRANGE } from "util/error";
import { HASH } from "util/hash";
import { memcmp, memcpy, memmove, memset } from "util/memory";
import { decimalCount32, decimalCount64High, dtoa_buffered, itoa32, itoa_buffered, utoa32_dec_core } from "util/number";
import { COMPARATOR, SORT } from "util/sort";
import {
  CharCode, compareImpl, isAscii, isLower8, isSpace, isUpper8, strtob, strtod, strtol, toLower8, toUpper8
} from "util/string";

const text = "abc".repeat(2);
assert(changetype<OBJECT>(changetype<usize>(text) - TOTAL_OVERHEAD).rtSize == 12);
assert(new Int16Array(1) instanceof ArrayBufferView && E_INDEXOUTOFRANGE == "Index out of range");
assert(HASH(text) == HASH("abcabc") && HASH(text) != HASH("abcabd"));

assert(isSpace(0xa0) && !isSpace(CharCode.a) && isAscii(127) && !isAscii(128));
assert(isLower8(CharCode.z) && !isLower8(CharCode.Z) && isUpper8(CharCode.A) && !isUpper8(CharCode._9));
assert(toLower8(CharCode.A) == CharCode.a && toUpper8(CharCode.z) == CharCode.Z && toUpper8(CharCode._0) == CharCode._0);
assert(strtol<i32>("-0x1f") == -31 && strtol<f64>("zz", 36) == 1295 && strtod("2.5e1") == 25 && strtob(" true"));
assert(compareImpl(text, 1, "xbcb", 1, 2) == 0 && compareImpl(text, 1, "xbcb", 1, 3) < 0);

const buffer = memory.data(64);
assert(String.UTF16.decodeUnsafe(buffer, 2 * itoa_buffered<i32>(buffer, -120)) == "-120");
assert(String.UTF16.decodeUnsafe(buffer, 2 * dtoa_buffered(buffer, 0.25)) == "0.25");
utoa32_dec_core(buffer, 90210, decimalCount32(90210));
assert(String.UTF16.decodeUnsafe(buffer, 10) == "90210");
assert(decimalCount64High(10000000000) == 11 && itoa32(-255, 16) == "-ff");

const numbers = memory.data<i32>([3, -1, 2]);
SORT<i32>(numbers, 3, COMPARATOR<i32>());
memcpy(buffer, numbers, 12);
memmove(buffer, buffer + 4, 8);
memset(buffer + 8, 0, 4);
assert(memcmp(buffer, memory.data<i32>([2, 3, 0]), 12) == 0 && memcmp(buffer, numbers, 12) < 0);

const reserved = Array.create<i32>(20);
assert(reserved.length == 0 && reserved.push(1) == 1);
