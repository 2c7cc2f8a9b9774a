// no stress
// A vectorized loop does what its rounds would do one by one, whatever their number. Each loop here is followed by a
// check whose indices the optimizer cannot follow.
import { opaque } from "./_opaque";

function noise(index: i32): i32 {
  const mixed = opaque(index) * -1640531535;
  // Runs of the extremes bring sums to the ends of their ranges.
  return (index >> 2) % 3 == 0 ? -((index >> 1) & 1) : mixed ^ (mixed >>> 15);
}

@noinline function bytes(length: i32): Uint8Array {
  const result = new Uint8Array(length);
  for (let i = 0; i < length; i++) result[i] = noise(i);
  return result;
}

@noinline function integers(length: i32): i32[] {
  const result = new Array<i32>(length);
  for (let i = 0; i < length; i++) result[i] = noise(i);
  return result;
}

function clamp(value: i32): i32 {
  if (value < 0) return 0;
  if (value > 255) return 255;
  return value;
}

function sharpened(from: Uint8Array, i: i32): i32 {
  return clamp(3 * <i32>from[i + 1] - <i32>from[i] - <i32>from[i + 2]) ^ (abs(<i32><i8>from[i] - <i32>from[i + 2]) / 3);
}

function narrowLanes(n: i32): void {
  const from = bytes(n + 2), to = bytes(n + 1);
  for (let i = 0; i < n; i++) to[i] = sharpened(from, i);
  for (let i = 0; i < n; i++) assert(to[i] == <u8>sharpened(from, opaque(i)));
  assert(to[n] == <u8>noise(n));
}

// The last pixel has no fourth channel.
function channels(n: i32): void {
  const before = bytes(4 * n + 3), pixels = bytes(4 * n + 3);
  for (let i = 0; i < pixels.length; i += 4) {
    pixels[i] = <i32>(<f32>pixels[i + 1] * 0.75);
    pixels[i + 2] = pixels[i] + pixels[i + 2];
  }
  for (let i = 0; i < pixels.length; i++) {
    const red = <i32>before[opaque(i & ~3) + 1] * 3 / 4;
    assert(pixels[i] == <u8>(i % 4 == 0 ? red : i % 4 == 2 ? red + before[i] : before[i]));
  }
}

function conditionalStores(n: i32): void {
  const values = integers(n), marks = new Array<i32>(n + 1).fill(-1);
  for (let i = 0; i < n; i++) {
    if (values[i] > 0) marks[i] = i;
    else if (values[i] & 1) values[i] /= 4;
  }
  for (let i = 0; i < n; i++) {
    assert(marks[i] == (noise(i) > 0 ? i : -1));
    assert(values[i] == (noise(i) < 0 && noise(i) & 1 ? noise(i) / opaque(4) : noise(i)));
  }
  assert(marks[n] == -1);
}

function reductions(n: i32): void {
  const values = integers(n), small = bytes(n);
  let hash = 17, sum = 5, least = 7, count = 0, wide: i64 = 1;
  for (let i = 0; i < n; i++) {
    hash = hash * 31 + values[i];
    sum += small[i];
    wide -= values[i];
    if (values[i] < least) least = values[i];
    if (small[i] > 200) count++;
  }
  let expectedHash = 17, expectedLeast = 7;
  for (let i = 0; i < n; i++) {
    expectedHash = expectedHash * opaque(31) + noise(i);
    expectedLeast = min(expectedLeast, noise(i));
    sum -= noise(i) & 255;
    wide += noise(i);
    count -= <i32>((noise(i) & 255) > 200);
  }
  assert(hash == expectedHash && least == expectedLeast && sum == 5 && wide == 1 && count == 0);
}

// Each round reads what the round `distance` before it wrote, or what a later one will overwrite.
function overlaps(n: i32, distance: i32): void {
  const up = integers(n + distance), down = integers(n + distance);
  for (let i = 0; i < n; i++) up[i + distance] = up[i] + 1;
  for (let i = n - 1; i >= 0; i--) down[i + distance] = down[i] + i;
  for (let i = 0; i < n; i++) {
    assert(up[i + distance] == (distance ? noise(i % distance) + i / distance : noise(i)) + 1);
    assert(down[i + distance] == noise(i) + i);
  }
}

// The element that is added changes on the way.
function ownElement(n: i32, at: i32): void {
  const values = integers(n + 1);
  for (let i = 0; i < n; i++) values[i] += values[at];
  for (let i = 0; i < n; i++) assert(values[i] == noise(i) + noise(at) * (i > at ? 2 : 1));
}

function floats(n: i32): void {
  const values = new Float64Array(n), rounded = new Int32Array(n);
  for (let i = 0; i < n; i++) values[i] = i % 7 == 3 ? NaN : i % 7 == 5 ? -0.0 : <f64>noise(i) * 1.5;
  const before = values.slice();
  for (let i = 0; i < n; i++) {
    rounded[i] = <i32>values[i];
    values[i] = values[i] < 0 ? 0 : values[i];
  }
  for (let i = 0; i < n; i++) {
    const value = before[opaque(i)];
    assert(rounded[i] == (isNaN(value) ? 0 : <i32>max(min(value, 2147483647), -2147483648)));
    assert(isNaN(value) ? isNaN(values[i]) : reinterpret<i64>(values[i]) == (value < 0 ? 0 : reinterpret<i64>(value)));
  }
}

for (let n = opaque(0); n < 70; n++) {
  narrowLanes(n);
  channels(n);
  conditionalStores(n);
  reductions(n);
  for (let distance = 0; distance < 6; distance++) overlaps(n, distance);
  ownElement(n, n / 3);
  ownElement(n, n);
  floats(n);
}
