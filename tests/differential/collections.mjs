import assert from "node:assert/strict";
import { FAILS, doubleOf } from "./harness.mjs";

/** Each takes two indices and an element. subject.ts has them in this order. */
const ARRAY_OPERATIONS = [
  (array, i, j, value) => array.push(value),
  (array) => array.pop(),
  (array) => array.shift(),
  (array, i, j, value) => array.unshift(value),
  (array, i, j) => array.splice(i, j).join(),
  (array, i, j) => array.slice(i, j).join(),
  (array, i, j, value) => array.fill(value, i, j).length,
  (array, i, j, value) => array.copyWithin(value, i, j).length,
  (array) => array.reverse().length,
  (array) => array.sort((x, y) => (x >> 2) - (y >> 2)).length,
  (array, i, j, value) => array.indexOf(value, i),
  (array, i, j, value) => array.lastIndexOf(value, i),
  (array, i, j, value) => array.filter((other) => other > value).concat([0]).join(),
];

export function arrays(subject, random) {
  const array = [];
  const apply = (operation) => {
    const index = () => random.between(-array.length - 2, array.length + 2);
    const values = [index(), operation === 4 ? random.between(-1, 9) : index(), random.between(-40, 40)];
    const expected = ARRAY_OPERATIONS[operation](array, ...values);
    subject.check("onArray", [operation, ...values], expected === undefined ? FAILS : `${expected} [${array}]`);
  };
  random.repeat(1500, () => {
    apply(random.between(0, ARRAY_OPERATIONS.length - 1));
    // A spell as a queue, and some growth.
    if (random.between(0, 60) === 0) for (let left = random.between(0, 200); left > 0; left--) [0, 2].forEach(apply);
    if (array.length < 100 && random.between(0, 9) === 0) for (let left = 12; left > 0; left--) apply(0);
  });
}

export function maps(subject, random) {
  const numbers = () => random.pick([NaN, -0, 0, 0.5, random.between(0, 300), 2 ** random.between(-60, 60)]);
  const texts = () => [random.between(0, 40), random.pick([0, 0, 20])].map((count) => "k".repeat(count))
    .join(random.text([..."\0ab"], 3));
  for (const [name, someKey] of [["onNumberMap", numbers], ["onTextMap", texts]]) {
    const map = new Map();
    let deletions = 0;
    random.repeat(6000, () => {
      const key = random.between(0, 1) ? someKey() : random.pick([...map.keys(), someKey()]);
      // The map grows and shrinks by turns.
      if (random.between(0, 700) === 0) deletions = 5 - deletions;
      const value = random.between(-deletions * 200 - 100, 200);
      const found = map.get(key) ?? -1;
      if (value < 0) map.delete(key);
      else map.set(key, value);
      const digest = [...map.values()].reduce((sum, other) => (Math.imul(sum, 31) + other) | 0, map.size);
      subject.check(name, [key, value], `${found} ${digest}`);
    });
  }
}

export function numberSorting(subject, random) {
  const special = [NaN, 0, -0, Infinity, -Infinity, doubleOf(0xfff8000000000001n)];
  const kinds = [Int8Array, Uint8Array, Int16Array, Uint32Array, Int32Array, BigInt64Array, Float32Array, Float64Array];
  random.repeat(20, () => {
    for (const Kind of kinds) {
      const bits = BigInt(random.pick([3, 12, 64]));
      const integer = () => BigInt.asIntN(64, random.long()) >> (64n - bits);
      const float = () => (random.between(0, 9) ? Number(integer()) / 8 : random.pick(special));
      const narrow = () => Number(integer() % 2n ** 32n);
      const element = Kind === BigInt64Array ? integer : Kind.name.startsWith("Float") ? float : narrow;
      const expected = Kind.from({ length: random.between(0, random.pick([70, 1200])) }, element);
      const input = Buffer.from(expected.buffer).toString("latin1");
      const actual = Buffer.from(subject.text(`sort${Kind.name}`, [input]), "latin1");
      assert.deepEqual([...new Kind(Uint8Array.from(actual).buffer)], [...expected.sort()], Kind.name);
    }
  });
}
