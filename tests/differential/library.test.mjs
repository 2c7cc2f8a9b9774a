// Seeded comparisons of the library with Node, in builds that between them take every path of it.

import { before, describe, test } from "node:test";
import * as collections from "./collections.mjs";
import * as dates from "./dates.mjs";
import { Random, compile } from "./harness.mjs";
import * as math from "./math.mjs";
import * as numbers from "./numbers.mjs";
import * as strings from "./strings.mjs";

const BUILDS = ["-O3", "-Oz", "-O0 --arch wasm64", "-O0 --disable simd"];

for (const flags of BUILDS) {
  describe(flags, () => {
    let subject;
    before(() => {
      subject = compile(flags.split(" "));
    });
    for (const [name, compare] of Object.entries({ ...strings, ...collections, ...numbers, ...dates, ...math })) {
      test(name, () => compare(subject, new Random()));
    }
  });
}
