// Index arithmetic wraps, narrow counters wrap, and floats are added in the order that the program says.
import { opaque } from "./_opaque";

const squares = new Int32Array(opaque(16));
for (let i = 0; i < squares.length; i++) squares[i] = i * i;

// The two offsets overflow and cancel.
function sumAt(first: i32, second: i32): i32 {
  let sum = 0;
  for (let i = 0; i < 16; i++) sum += squares[i + first + second];
  return sum;
}
assert(sumAt(opaque(i32.MIN_VALUE), opaque(i32.MIN_VALUE)) == 1240);
assert(sumAt(opaque(i32.MAX_VALUE), opaque(-i32.MAX_VALUE)) == 1240);

// Every row starts at a multiple of 2^32.
function sumRows(height: i32, stride: i32): i32 {
  let sum = 0;
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < 16; x++) sum += squares[y * stride * stride + x];
  }
  return sum;
}
assert(sumRows(opaque(3), opaque(65536)) == 3720);

// The counter passes the largest integer on its way to the limit.
function sumAcrossTheEnd(start: i32, end: i32): i32 {
  let sum = 0;
  for (let i = start; i != end; i++) sum += squares[i - start];
  return sum;
}
assert(sumAcrossTheEnd(opaque(i32.MAX_VALUE - 1), opaque(i32.MIN_VALUE + 2)) == 14);

function roundsUntilNegative(start: i32): i32 {
  let rounds = 0;
  for (let i = start; i >= 0; i += 2) rounds++;
  return rounds;
}
assert(roundsUntilNegative(opaque(i32.MAX_VALUE - 6)) == 4);

function sumWithByteCounter(table: Uint8Array, start: u8, rounds: i32): i32 {
  let sum = 0;
  for (let i = start; rounds > 0; i++, rounds--) sum += table[i];
  return sum;
}
const identity = new Uint8Array(opaque(256));
for (let i = 0; i < 256; i++) identity[i] = i;
assert(sumWithByteCounter(identity, <u8>opaque(254), opaque(4)) == 254 + 255 + 0 + 1);

function sumUnsigned(from: u32, to: u32): i32 {
  let sum = 0;
  for (let i = from; i < to; i++) sum += squares[i - from];
  return sum;
}
assert(sumUnsigned(<u32>opaque(i32.MAX_VALUE - 1), <u32>opaque(i32.MIN_VALUE + 2)) == 14);

// Halving and remainders round toward zero.
for (let i = opaque(-3); i < 0; i++) assert(i / 2 == -(-i >> 1) && i % 2 == -(-i & 1));

// Each 1 is lost beside 2^24, unless the ones are added up first.
const terms = new Float32Array(opaque(64)).fill(1);
terms[0] = 16777216;
let forward: f32 = 0;
let backward: f32 = 0;
for (let i = 0; i < terms.length; i++) forward += terms[i];
for (let i = terms.length - 1; i >= 0; i--) backward += terms[i];
assert(forward == 16777216 && backward == 16777280);

// Limits keep NaN and the sign of zero.
const inputs: f64[] = [NaN, -0.0, 0.0, -1, 0.5, 300, Infinity];
const clamped = new Array<f64>(inputs.length);
for (let i = 0; i < inputs.length; i++) clamped[i] = Math.min(Math.max(inputs[i] * opaque(1), 0), 255);
assert(isNaN(clamped[0]) && 1 / clamped[1] == Infinity && 1 / clamped[2] == Infinity);
assert(clamped[3] == 0 && clamped[4] == 0.5 && clamped[5] == 255 && clamped[6] == 255);
assert(1 / (inputs[opaque(1)] + 0.0) == Infinity);

// Integers that go through `Math`.
assert(<i32>Math.abs(opaque(i32.MIN_VALUE)) == i32.MAX_VALUE);
assert(<i32>Math.min(opaque(-7), opaque(3)) == -7 && <i32>Math.max(opaque(-7), 2.5) == 2);
