import assert from "node:assert/strict";
import test from "node:test";
import { greet, sum } from "../build/debug.js";

test("greet", () => assert.equal(greet("world"), "Hello, world!"));
test("sum", () => assert.equal(sum(new Float64Array([1, 2, 3.5])), 6.5));
