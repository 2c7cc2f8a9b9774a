// Seeded comparisons of the library with Node, in builds that between them take every path of it.

import { before, describe, test } from "node:test";
import * as collections from "./collections.mjs";
import * as dates from "./dates.mjs";
import { Random, compile } from "./harness.mjs";
import * as math from "./math.mjs";
import * as numbers from "./numbers.mjs";
import * as strings from "./strings.mjs";

/** The flags of each build, and its share of the inputs. */
const BUILDS = [["-O3", 1], ["-Oz", 0.5], ["-O0 --arch wasm64", 0.2], ["-O0 --disable simd", 0.2]];

for (const [flags, share] of BUILDS) {
  describe(flags, () => {
    let subject;
    before(() => {
      subject = compile("subject.ts", flags.split(" "));
    });
    for (const [name, compare] of Object.entries({ ...strings, ...collections, ...numbers, ...dates, ...math })) {
      test(name, () => compare(subject, new Random(share)));
    }
  });
}

// It checks itself as it starts. It is too large to be built in all the ways that tests/programs are.
test("every collection takes every kind of element", () => {
  compile("element-types.ts", ["-O0", "--gc-stress"]);
});
