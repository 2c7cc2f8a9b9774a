// Case mapping tables, from the Unicode data of the Node that runs this.
//
// A run is six bytes: `first << 8 | (last - first) << 1 | alternating` in 32 bits, and in 16 bits what to add
// to the low half of each code point from `first` to `last`, or of every other one if it is alternating.

import assert from "node:assert";
import { integer, table } from "./source.ts";

const LAST_CODE_POINT = 0x10ffff;
const LONGEST_RUN = 127;

type Mapping = Map<number, number[]>;

/** Every code point beyond ASCII that `convert` changes. */
function mappingOf(convert: (text: string) => string): Mapping {
  const mapping: Mapping = new Map();
  for (let code = 0x80; code <= LAST_CODE_POINT; code++) {
    const text = String.fromCodePoint(code);
    const converted = convert(text);
    if (converted !== text) mapping.set(code, Array.from(converted, (part) => part.codePointAt(0) ?? 0));
  }
  return mapping;
}

function runs(prefix: string, mapping: Mapping): string[] {
  const found: { first: number; last: number; step: number; offset: number }[] = [];
  for (const [code, [mapped, ...more]] of mapping) {
    if (more.length > 0) continue;
    assert.equal(mapped >> 16, code >> 16, "a mapping leaves its plane");
    const offset = (mapped - code) & 0xffff;
    const run = found.at(-1);
    const step = code - (run?.last ?? 0);
    const continues = run?.offset === offset && (run.first === run.last ? step <= 2 : step === run.step);
    if (continues && code - run.first <= LONGEST_RUN) Object.assign(run, { last: code, step });
    else found.push({ first: code, last: code, step: 1, offset });
  }
  const halves = found.flatMap(({ first, last, step, offset }) => {
    const head = (first << 8) | ((last - first) << 1) | (step - 1);
    return [head & 0xffff, head >> 16, offset];
  });
  return [
    integer(`${prefix}_RUN_COUNT`, found.length),
    table(`The one-to-one mappings of Unicode ${process.versions.unicode}.`, `${prefix}_RUNS`, "u16", halves),
  ];
}

/** The lengths of the gaps and ranges of a property, in turn, in LEB128. */
function rangeLengths(property: RegExp): number[] {
  const bytes: number[] = [];
  for (let code = 0, start = 0, inside = false; code <= LAST_CODE_POINT + 1; code++) {
    if (code <= LAST_CODE_POINT && property.test(String.fromCodePoint(code)) === inside) continue;
    let length = code - start;
    for (; length >= 0x80; length >>= 7) bytes.push((length & 0x7f) | 0x80);
    bytes.push(length);
    start = code;
    inside = !inside;
  }
  return bytes;
}

export function lowerCase(): string[] {
  const mapping = mappingOf((text) => text.toLowerCase());
  const expanding = [...mapping].filter(([, mapped]) => mapped.length > 1);
  assert.deepEqual(expanding, [[0x130, [0x69, 0x307]]], "the library knows only this expansion");
  return [
    ...runs("LOWER", mapping),
    table("The property Cased.", "CASED", "u8", rangeLengths(/\p{Cased}/u)),
    table("The property Case_Ignorable.", "CASE_IGNORABLE", "u8", rangeLengths(/\p{Case_Ignorable}/u)),
  ];
}

export function upperCase(): string[] {
  const mapping = mappingOf((text) => text.toUpperCase());
  const rows = [...mapping].filter(([, mapped]) => mapped.length > 1).map(([code, mapped]) => [code, ...mapped]);
  assert(rows.every((row) => row.length <= 4 && Math.max(...row) <= 0xffff), "an expansion does not fit");
  const units = rows.flatMap((row) => [...row, 0].slice(0, 4));
  return [
    ...runs("UPPER", mapping),
    integer("EXPANSION_COUNT", rows.length),
    table("A unit and the three that it becomes; the last may be 0 for none.", "EXPANSIONS", "u16", units),
  ];
}
