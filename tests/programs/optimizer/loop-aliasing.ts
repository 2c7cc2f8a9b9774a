// Loops see what is written through another view, another name of the same array, or a raw store.
import { opaque } from "./_opaque";

function addOne(to: Int32Array, from: Int32Array): void {
  for (let i = 0; i < to.length; i++) to[i] = from[i] + 1;
}
for (let distance = 1; distance < 10; distance++) {
  const all = new Int32Array(opaque(70));
  addOne(all.subarray(distance), all);
  for (let i = 0; i < all.length; i++) assert(all[i] == i / distance);
}

// Views of different element types on one buffer.
function scale(bytes: Uint8Array, words: Uint32Array): void {
  for (let i = 0; i < bytes.length; i++) bytes[i] = words[0] + 1;
}
const words = new Uint32Array(opaque(16));
const bytes = Uint8Array.wrap(words.buffer);
scale(bytes, words);
assert(words[0] == 0x02020201 && words[15] == 0x02020202);

// A view on the storage of an `Array`.
const backed = new Array<i32>(opaque(40));
const onto = Int32Array.wrap(backed.buffer, 0, 40);
for (let i = 1; i < 40; i++) backed[i] = onto[i - 1] + 2;
assert(backed[39] == 78);

function sumWhilePopping(read: i32[], popped: i32[]): i32 {
  let sum = 0;
  for (let i = 0; i < read.length; i++) {
    sum += read[i];
    popped.pop();
  }
  return sum;
}
const six = [1, 2, 3, 4, 5, 6];
assert(sumWhilePopping(six.slice(), six.slice()) == 21);
assert(sumWhilePopping(six, opaque(1) ? six : [0]) == 6);

// A store past the end grows the array, which moves its elements.
function extend(to: i32[], from: i32[], count: i32): void {
  for (let i = 1; i < count; i++) to[i] = from[i - 1] + 3;
}
const grown = [5];
extend(grown, opaque(1) ? grown : [0], opaque(200));
assert(grown.length == 200 && grown[199] == 5 + 3 * 199);

function pushWhileReading(queue: i32[]): i32 {
  let sum = 0;
  for (let head = 0; head < queue.length; head++) {
    sum += queue[head];
    if (queue[head] > 0) queue.push(queue[head] - 1);
  }
  return sum;
}
assert(pushWhileReading([opaque(100)]) == 5050);

class Window {
  constructor(public values: i32[], public size: i32) {}
}

function sumWhileSwapping(window: Window, other: Window, replacement: i32[]): i32 {
  let sum = 0;
  for (let i = 0; i < window.size; i++) {
    sum += window.values[i];
    if (i == 1) other.values = replacement;
  }
  return sum;
}
const window = new Window([1, 1, 1, 1], 4);
assert(sumWhileSwapping(window, opaque(1) ? window : new Window([], 0), [10, 10, 10, 10]) == 22);

function sumWhileOverwriting(window: Window, address: usize): i32 {
  let sum = 0;
  for (let i = 0; i < window.size; i++) {
    sum += window.values[i];
    store<i32>(address, 2);
  }
  return sum;
}
assert(sumWhileOverwriting(window, changetype<usize>(window) + offsetof<Window>("size")) == 20);
window.size = 4;
assert(sumWhileOverwriting(window, window.values.dataStart + 12) == 32);

// Equal fields do not make two objects one, nor two names of one object two.
class Counter {
  count: i32 = 0;
}

function countBoth(first: Counter, second: Counter, rounds: i32): i32 {
  for (let i = 0; i < rounds; i++) {
    first.count += 1;
    second.count += first.count;
  }
  return first.count;
}
const counter = new Counter();
assert(countBoth(new Counter(), new Counter(), opaque(4)) == 4);
assert(countBoth(counter, opaque(1) ? counter : new Counter(), opaque(4)) == 30);

// What a loop does not reach may be null or of another class, and nothing is read from it.
class Shape {}
class Blob extends Shape {
  a: i32 = 0x7ffffff0;
  b: i32 = 0x7ffffff0;
}
class Polygon extends Shape {
  sides: i32[][] = [[3, 4, 5]];
}

function perimeter(shape: Shape | null, rounds: i32): i32 {
  const seen: Counter[] = [];
  let sum = 0;
  for (let i = 0; i < rounds; i++) {
    seen.push(new Counter());
    if (shape instanceof Polygon) sum += (shape as Polygon).sides[0][i];
  }
  return sum + seen.length;
}
const shapes: (Shape | null)[] = [null, new Blob(), new Polygon()];
for (let i = 0; i < opaque(3); i++) assert(perimeter(shapes[i], opaque(3)) == (i == 2 ? 15 : 3));

// A division in a loop that makes no round does not trap.
function share(total: i32, parts: i32): i32 {
  let sum = 0;
  for (let i = 0; i < parts; i++) sum += total / parts;
  return sum;
}
assert(share(opaque(7), opaque(0)) == 0 && share(opaque(7), opaque(2)) == 6);

// A limit that the loop reads from an array may be one of the elements that it stores to.
function clearUpTo(values: Int32Array, limits: Int32Array, which: i32): i32 {
  let i = 0;
  for (; i < limits[which]; i++) values[i] = 0;
  return i;
}
const limited = new Int32Array(opaque(40)).fill(30);
assert(clearUpTo(limited.slice(), limited.subarray(opaque(5)), opaque(2)) == 30);
assert(clearUpTo(limited, limited.subarray(opaque(5)), opaque(2)) == 8);

function raiseUpTo(values: i32[], limits: i32[]): i32 {
  let i = 0;
  for (; i < limits[1]; i++) values[i] = 4;
  return i;
}
const limits = [0, 2, 0, 0];
assert(raiseUpTo(opaque(1) ? limits.slice() : limits, limits) == 2 && raiseUpTo(opaque(1) ? limits : [0], limits) == 4);
