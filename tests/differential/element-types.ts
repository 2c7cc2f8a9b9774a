// Every method of the generic collections, with every kind of element. Generic code is checked only where it is used.

/** `a`, `b` and `c` differ, and `text` is what `join` makes of them. */
function checkArray<T>(a: T, b: T, c: T, text: string): void {
  const array: T[] = [a, b];
  assert(array.push(c) == 3 && array.at(-1) == c && array[0] == a);
  assert(array.join("|") == text && array.toString() == text.replaceAll("|", ","));
  assert(array.indexOf(b) == 1 && array.lastIndexOf(a) == 0 && array.includes(c) && !array.includes(a, 1));
  assert(array.findIndex((value, _, all) => value == all[1]) == 1 && array.findLastIndex((_, index) => index < 2) == 1);
  assert(array.some((value, _, all) => value == all[2]) && array.every((value, index, all) => value == all[index]));
  array.forEach((value, index, all) => { assert(all[index] == value); });
  assert(array.map<T>((value) => value)[2] == c && array.filter((_, index) => index > 0)[0] == b);
  assert(array.reduce<T>((_, value) => value, a) == c && array.reduceRight<T>((_, value) => value, c) == a);
  assert(array.slice(1).concat(array)[2] == a && [array, array].flat()[4] == b && Array.isArray(array));
  assert(array.reverse()[0] == c && array.sort((x, y) => 1 - 2 * i32(x == y)).length == 3);
  array.fill(b).fill(a, 1, 2)[2] = c;
  assert(array.copyWithin(0, 2)[0] == c && array.unshift(b) == 4 && array.shift() == b && array.pop() == c);
  assert(array.splice(0, 1)[0] == c && array.length == 1 && array[0] == a);
  for (let i = 0; i < 40; i++) array.push(i == 37 ? c : b);
  __collect();
  assert(array.indexOf(c) == 38 && array.reverse()[2] == c && array.shift() == b && array.lastIndexOf(a) == 39);
  for (const value of [...array.slice(-1)]) assert(value == a);

  const fixed = StaticArray.fromArray<T>([a, b, c]);
  __collect();
  assert(fixed.at(-1) == c && fixed.join("|") == text && fixed.toString() == text.replaceAll("|", ","));
  assert(fixed.indexOf(b) == 1 && fixed.lastIndexOf(a) == 0 && fixed.includes(c));
  assert(fixed.findIndex((value, _, all) => value == all[1]) == 1 && fixed.findLastIndex((_, index) => index < 2) == 1);
  assert(fixed.some((value, _, all) => value == all[2]) && fixed.every((value, index, all) => value == all[index]));
  fixed.forEach((value, index, all) => { assert(all[index] == value); });
  assert(fixed.map<T>((value) => value)[2] == c && fixed.filter((_, index) => index > 0)[0] == b);
  assert(fixed.reduce<T>((_, value) => value, a) == c && fixed.reduceRight<T>((_, value) => value, c) == a);
  assert(fixed.slice(1)[0] == b && fixed.concat(array)[4] == c);
  assert(StaticArray.concat<T>(StaticArray.slice<T>(fixed, 2), fixed)[1] == a);
  assert(fixed.reverse().sort(() => 0).copyWithin(1, 0, 1).fill(b, 2)[1] == c && fixed[2] == b);
}

function checkTables<T>(a: T, b: T, c: T): void {
  const map = new Map<T, T>().set(a, b).set(b, c).set(a, c);
  __collect();
  assert(map.size == 2 && map.get(a) == c && map.has(b) && !map.has(c) && map.keys()[1] == b && map.values()[0] == c);
  assert(map.delete(a) && !map.delete(a) && map.entries()[0][0] == b);
  for (const [key, value] of map) assert(key == b && value == c);
  map.clear();
  assert(map.size == 0 && !map.has(b));

  const set = new Set<T>().add(a).add(b).add(a);
  __collect();
  assert(set.size == 2 && set.has(a) && !set.has(c) && set.values()[1] == b && set.delete(a));
  for (const value of set) assert(value == b);
  assert(Object.is<T>(a, a) && !Object.is<T>(a, b));
}

function check<T>(a: T, b: T, c: T, text: string): void {
  checkArray<T>(a, b, c, text);
  checkTables<T>(a, b, c);
}

/** The three values ascend. */
function checkOrdered<T>(a: T, b: T, c: T, text: string): void {
  check<T>(a, b, c, text);
  const array: T[] = [c, a, b];
  assert(StaticArray.fromArray<T>(array).sort().join("|") == text && array.sort().join("|") == text);
}

class Named {
  constructor(public name: string) {}
  toString(): string { return this.name; }
}

function one(): i32 { return 1; }
function constant(value: i32): () => i32 { return () => value; }
const FUNCTION = "function() { [native code] }";

checkOrdered<i8>(-128, 0, 127, "-128|0|127");
checkOrdered<u64>(0, 1 << 32, u64.MAX_VALUE, "0|4294967296|18446744073709551615");
checkOrdered<f32>(-0.1, 0, Infinity, "-0.1|0.0|Infinity");
checkOrdered<1 | 2 | 3>(1, 2, 3, "1|2|3");
checkOrdered<string | null>("a", "b".repeat(2), null, "a|bb|");
check<Named | null>(new Named("a"), null, new Named("c"), "a||c");
check<() => i32>(one, constant(2), constant(3), `${FUNCTION}|${FUNCTION}|${FUNCTION}`);
check<i32 | string | null>(0, "", null, "0||");
check<[f64 | string, Named | null] | bool>([0.5, null], true, ["x", new Named("y")], "0.5,|true|x,y");
checkTables<v128>(i32x4(1, 0, 0, 0), i32x4(0, 0, 1, 0), i32x4(0, 0, 0, 0));
