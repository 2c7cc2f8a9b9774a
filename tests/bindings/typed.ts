// TypeScript that uses the declarations of api.ts. It is checked, not run.
import * as api from "./esm/api.js";
import { instantiate } from "./raw/api.js";
import * as wide from "./wasm64/api.js";

const sum: bigint = api.numbers(true, 1, 2n);
const text: string | null = api.maybe(null);
const rows: string[][] = api.push([["a"]], "b");
const middle: Float64Array = api.middle(new Float64Array(3));
const colour: api.Colour = api.Colour.Blue;
const label: string | null = api.total({ children: [{ weight: 1n }] }).label;
const owner: string = api.deposit(api.open("Ada"), api.power(2));
api.counter.value = 1;
const pointer: bigint = wide.__new(8n, 1);
declare const module: WebAssembly.Module;
const flag: boolean = (await instantiate(module, {})).not(false);

// @ts-expect-error: a u64 is a bigint.
api.numbers(true, 1, 2);
// @ts-expect-error: the parameter excludes null.
api.concat("a", null, "c");
// @ts-expect-error: the result may be null.
api.maybe("a").length;
// @ts-expect-error: a number is no handle.
api.deposit(1, 1);
// @ts-expect-error: the global is constant.
api.answer.value = 1;
