// A load sees the latest store, by whatever name, width or call that store was made.
import { opaque } from "./_opaque";

class Point {
  x: i32 = 0;
  y: i32 = 0;
  small: i8 = 0;
  wide: u16 = 0;
}

function throughAlias(p: Point, q: Point): i32 {
  p.x = 1;
  q.x = 2;
  return p.x;
}
const one = new Point();
assert(throughAlias(one, opaque(1) ? one : new Point()) == 2);
assert(throughAlias(one, opaque(0) ? one : new Point()) == 1);

function narrow(value: i32): i32 {
  const p = new Point();
  p.small = <i8>value;
  p.wide = <u16>value;
  return <i32>p.small + <i32>p.wide;
}
assert(narrow(opaque(0x1ff80)) == -128 + 0xff80);

function rawStore(): i32 {
  const p = new Point();
  p.y = 0x01020304;
  store<u8>(changetype<usize>(p) + <usize>opaque(5), 0xff);
  return p.y;
}
assert(rawStore() == 0x0102ff04);

function rawLoad(): i32 {
  const p = new Point();
  p.x = 7;
  const seen = load<i32>(changetype<usize>(p) + <usize>opaque(0));
  p.x = 8;
  return seen * 10 + p.x;
}
assert(rawLoad() == 78);

function rawCopy(): i32 {
  const from = new Point(), to = new Point();
  from.y = 9;
  memory.copy(changetype<usize>(to), changetype<usize>(from), offsetof<Point>());
  return to.y;
}
assert(rawCopy() == 9);

class Other {
  first: i32 = 0;
}
class Overlaid {
  value: i32 = 0;
}
function castBetweenClasses(): i32 {
  const object = new Overlaid();
  object.value = 1;
  changetype<Other>(object).first = 2;
  return object.value;
}
assert(castBetweenClasses() == 2);

let counter = 0;
let kept: Point | null = null;

@noinline function disturb(depth: i32): void {
  if (depth > 0) return disturb(depth - 1);
  counter++;
  if (kept) kept!.x += 10;
}
function acrossCalls(callback: (depth: i32) => void): i32 {
  const p = new Point();
  kept = p;
  counter = 1;
  p.x = 1;
  callback(3);
  return counter * 100 + p.x;
}
assert(acrossCalls(disturb) == 211);
assert(acrossCalls((depth: i32): void => {}) == 101);

function onOneArm(p: Point, taken: i32): i32 {
  p.x = 1;
  if (taken) p.x = 2;
  return p.x;
}
assert(onOneArm(one, opaque(1)) == 2 && onOneArm(one, opaque(0)) == 1);

function views(): i32 {
  const words = new Uint32Array(2);
  const floats = Float32Array.wrap(words.buffer);
  words[0] = 1;
  floats[0] = 1.0;
  return words[0];
}
assert(views() == 0x3f800000);

// Literals in static data are still variables.
const table: StaticArray<i32> = [1, 2, 3];
const list = [1, 2, 3];
@noinline function overwrite(values: StaticArray<i32>): void {
  values[1] = 20;
}
assert(table[1] == 2 && list.length == 3);
overwrite(table);
list.push(4);
assert(table[1] == 20 && list.length == 4 && list[3] == 4);

const scratch = memory.data<i32>([5, 6]);
store<i32>(scratch + <usize>opaque(4), 60);
assert(load<i32>(scratch, 4) == 60);

// A global that is read before its first store keeps its initial value until then.
let late = 1;
function readLate(): i32 {
  return late;
}
const early = readLate();
late = 2;
assert(early == 1 && readLate() == 2);
