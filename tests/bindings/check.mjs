// Checks the bindings of api.ts, which lie beside this file as api.js and api.wasm.
import assert from "node:assert/strict";
import fs from "node:fs";
import * as generated from "./api.js";
import * as host from "./host.js";

const api = generated.instantiate
  ? await generated.instantiate(await WebAssembly.compile(fs.readFileSync("api.wasm")), { "./host.js": host })
  : generated;

assert.ok(api.memory instanceof WebAssembly.Memory);
assert.equal(api.useImports(), "9|8.0|14|5.0!");
assert.equal(api.URL(), 7);

assert.deepEqual([api.answer.value, api.counter.value, api.ready.value], [42, 2 ** 32 - 1, true]);
assert.deepEqual(api.primes.value, [2, 3, 5]);
assert.throws(() => (api.primes.value = []), TypeError);
api.counter.value = 2 ** 31;
api.title.value += " and second";
assert.deepEqual([+api.counter, api.title.value], [2 ** 31, "first and second"]);
assert.deepEqual(api.Colour, { Red: 0, Green: 5, Blue: 6, 0: "Red", 5: "Green", 6: "Blue" });

assert.equal(api.numbers("yes", 257, 2n ** 63n), 2n ** 63n + 1n);
assert.deepEqual([api.largest(), api.not(0), api.not(2)], [2 ** 32 - 1, true, false]);
assert.deepEqual([api.power(3), api.power(3, 3), api.power(5)], [9, 27, 25]);

const long = "ab😀".repeat(100_000);
assert.equal(api.concat("\ud800", long, "é"), `\ud800${long}é`);
assert.deepEqual([api.maybe(null), api.maybe("")], [null, ""]);
assert.throws(() => api.concat("a", null, "c"), TypeError);
assert.throws(() => api.fail("oh no"), /oh no in api.ts:\d+:\d+/);

assert.deepEqual(api.reverse(Uint8Array.of(1, 2, 3).buffer), Uint8Array.of(3, 2, 1).buffer);
assert.deepEqual(api.middle(Float64Array.of(0, 1, 2, 3, 4).subarray(1)), Float64Array.of(2, 3));
assert.deepEqual(api.clamp([-1, 300]), Uint8ClampedArray.of(0, 255));
assert.deepEqual(api.negate(BigInt64Array.of(1n, -2n)), BigInt64Array.of(-1n, 2n));
assert.deepEqual(api.push([["a", "b"], []], "c"), [["a", "b"], [], ["c"]]);
assert.deepEqual(api.flags([true, false, 1]), [true, false, true]);

const leaf = { weight: 2n, count: 65535, label: "leaf", children: null };
assert.deepEqual(api.total({ children: [leaf, leaf] }), { weight: 4n, count: 0, label: null, children: [leaf, leaf] });

// A handle keeps its object alive.
const account = api.open("Ada");
api.deposit(account, 1);
api.__collect();
api.concat(long, long, long);
assert.equal(api.deposit(account, 2), "Ada: 1+2");
assert.throws(() => api.deposit(+account, 3), TypeError);

// Arguments are let go again, also when a later one is refused.
const before = api.memory.buffer.byteLength;
for (let i = 0; i < 100; i++) assert.throws(() => api.concat(long, null, ""), TypeError);
assert.ok(api.memory.buffer.byteLength < before + 40_000_000);
