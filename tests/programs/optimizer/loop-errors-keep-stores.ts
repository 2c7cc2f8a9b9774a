// An access out of range throws in the same round as it would without optimization, whatever the shape of the loop.
import { opaque } from "./_opaque";

type Loop = (a: Int32Array, n: i32, k: i32) => void;

/** Runs the loop on 24 zeros, and checks whether it throws and how many elements it has set by then. */
function expect(loop: Loop, n: i32, k: i32, throws: bool, stores: i32): void {
  const a = new Int32Array(opaque(24));
  let threw = false;
  try {
    loop(a, opaque(n), opaque(k));
  } catch (error) {
    threw = true;
  }
  assert(threw == throws);
  assert(a.reduce((sum: i32, element: i32) => sum + element, 0) == stores);
}

function upward(a: Int32Array, n: i32, k: i32): void {
  for (let i = 0; i < n; i++) a[i + k] = 1;
}
expect(upward, 24, 0, false, 24);
expect(upward, 25, 0, true, 24);
expect(upward, 24, 1, true, 23);
expect(upward, 5, -1, true, 0);
expect(upward, 0, -100, false, 0);
expect(upward, i32.MAX_VALUE, 20, true, 4);
expect(upward, 2, i32.MAX_VALUE, true, 0);

function inclusive(a: Int32Array, n: i32, k: i32): void {
  for (let i = k; i <= n; i++) a[i] = 1;
}
expect(inclusive, 23, 0, false, 24);
expect(inclusive, 24, 0, true, 24);
expect(inclusive, i32.MAX_VALUE, 10, true, 14);

function downward(a: Int32Array, n: i32, k: i32): void {
  for (let i = n; i >= k; i--) a[i - 1] = 1;
}
expect(downward, 24, 1, false, 24);
expect(downward, 25, 1, true, 0);
expect(downward, 24, 0, true, 24);
expect(downward, 3, i32.MIN_VALUE, true, 3);

function strided(a: Int32Array, n: i32, k: i32): void {
  for (let i = 0; i < n; i += k) {
    a[i] = 1;
    a[i + 3] = 1;
  }
}
expect(strided, 24, 4, false, 12);
expect(strided, 22, 7, true, 7);
expect(strided, 21, 7, false, 6);
expect(strided, 24, -1, true, 2);
// The counter wraps round to a negative number, which is still below the limit.
function leaping(a: Int32Array, n: i32, k: i32): void {
  for (let i = 1; i < n; i += k) a[i] = 1;
}
expect(leaping, 24, i32.MAX_VALUE, true, 1);
expect(leaping, 24, i32.MAX_VALUE - 1, false, 1);

function grid(a: Int32Array, height: i32, width: i32): void {
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) a[y * width + x] = 1;
  }
}
expect(grid, 4, 6, false, 24);
expect(grid, 5, 5, true, 24);
expect(grid, 65536, 65536, true, 24);
expect(grid, -3, -8, false, 0);

function triangle(a: Int32Array, n: i32, width: i32): void {
  for (let y = 0; y < n; y++) {
    for (let x = y + 1; x < n; x++) a[y * width + x] = 1;
  }
}
expect(triangle, 5, 5, false, 10);
expect(triangle, 5, 7, true, 9);

function fromBothEnds(a: Int32Array, n: i32, k: i32): void {
  for (let i = k, j = n; i < j; i++, j--) {
    a[i] = 1;
    a[j] = 1;
  }
}
expect(fromBothEnds, 23, 0, false, 24);
expect(fromBothEnds, 24, 0, true, 1);

function testedLast(a: Int32Array, n: i32, k: i32): void {
  let i = k;
  do a[i++] = 1;
  while (i < n);
}
expect(testedLast, 24, 0, false, 24);
expect(testedLast, 0, 23, false, 1);
expect(testedLast, 0, 24, true, 0);

function untilEqual(a: Int32Array, n: i32, k: i32): void {
  for (let i = k; i != n; i++) a[i] = 1;
}
expect(untilEqual, 24, 4, false, 20);
expect(untilEqual, 3, 4, true, 20);

function neighbours(a: Int32Array, n: i32, k: i32): void {
  for (let i = 0; i < n; i++) {
    if (i > 0) a[i - 1] = 1;
    if (i < n - 1) a[i + k] = 1;
  }
}
expect(neighbours, 24, 1, false, 24);
expect(neighbours, 24, 2, true, 24);

// A row that is too short, and one that is missing, in the middle of a nest.
function rowsDone(rows: i32[][], height: i32, width: i32): i32 {
  let read = 0;
  try {
    for (let y = 0; y < height; y++) {
      for (let x = 0; x < width; x++) read += rows[y][x];
    }
  } catch (error) {
    return -read;
  }
  return read;
}
assert(rowsDone([[1, 1, 1], [1, 1, 1]], opaque(2), opaque(3)) == 6);
assert(rowsDone([[1, 1, 1], [1, 1], [1, 1, 1]], opaque(3), opaque(3)) == -5);
assert(rowsDone([[1, 1, 1]], opaque(2), opaque(3)) == -3);
assert(rowsDone([], opaque(9), opaque(0)) == 0);
const holey = new Array<i32[]>(2);
holey[0] = [1, 1];
assert(rowsDone(holey, opaque(2), opaque(2)) == -2);
