function basics<A, T>(size: i32): void {
  const array = instantiate<A>(40);
  assert(array.length == 40 && array.byteLength == 40 * size && array.byteOffset == 0 && array[39] == 0);
  for (let i = 0, value = 40; i < 40; i++, value--) array[i] = <T>value;

  const view = array.subarray(4, -30);
  assert(view.buffer == array.buffer && view.byteOffset == 4 * size && view.length == 6 && view.at(-1) == 31);
  const copy = view.slice(1);
  view.sort();
  assert(array[3] == 37 && array[4] == 31 && array[9] == 36 && array[10] == 30 && copy[0] == 35);
  assert(view.reverse().indexOf(<T>33) == 3 && !view.includes(<T>30) && array.lastIndexOf(<T>1) == 39);

  assert(view.map((v) => <T>(v * 2))[5] == 62 && view.filter((v) => v > 34).byteLength == 2 * size);
  assert(view.reduce((sum, v) => sum + <i32>v, 0) == 201 && view.reduceRight((last, v) => <i32>v, 0) == 36);
  assert(view.findIndex((v) => v < 34) == 3 && view.findLastIndex((v) => v > 34) == 1);
  assert(view.some((v) => v == 31) && view.every((v) => v > 30));

  array.set(view, 6);
  assert(array[6] == 36 && array[11] == 31);
  array.set([1, 2], 38);
  assert(array.copyWithin(0, -2).fill(<T>7, 2, 3)[1] == 2 && array[2] == 7 && array[3] == 37);
}

basics<Int8Array, i8>(Int8Array.BYTES_PER_ELEMENT);
basics<Uint8Array, u8>(Uint8Array.BYTES_PER_ELEMENT);
basics<Uint8ClampedArray, u8>(Uint8ClampedArray.BYTES_PER_ELEMENT);
basics<Int16Array, i16>(Int16Array.BYTES_PER_ELEMENT);
basics<Uint16Array, u16>(Uint16Array.BYTES_PER_ELEMENT);
basics<Int32Array, i32>(Int32Array.BYTES_PER_ELEMENT);
basics<Uint32Array, u32>(Uint32Array.BYTES_PER_ELEMENT);
basics<Int64Array, i64>(Int64Array.BYTES_PER_ELEMENT);
basics<Uint64Array, u64>(Uint64Array.BYTES_PER_ELEMENT);
basics<Float32Array, f32>(Float32Array.BYTES_PER_ELEMENT);
basics<Float64Array, f64>(Float64Array.BYTES_PER_ELEMENT);

function conversions(): void {
  const wide: i32[] = [300, -1, 128];
  const bytes = new Int8Array(3);
  const clamped = new Uint8ClampedArray(3);
  bytes.set(wide);
  clamped.set(wide);
  assert(bytes.join() == "44,-1,-128" && clamped.join() == "255,0,128");
  clamped.set(bytes);
  assert(clamped.join() == "44,0,0");
  clamped[0] = wide[0];
  assert(clamped.fill(wide[1], 1).join() == "255,0,0");
  bytes.set<f64[]>([-1.9, NaN, Infinity]);
  assert(bytes.join() == "-1,0,0");
}

function wrapping(): void {
  const buffer = new ArrayBuffer(16);
  Uint32Array.wrap(buffer, 4, 2).fill(0x04030201);
  assert(Uint8Array.wrap(buffer, 3, 6).join("") == "012341" && Uint16Array.wrap(buffer, 12).length == 2);
  assert(Float64Array.wrap(buffer, 16).length == 0);
  assert(Uint8Array.wrap(buffer.slice(-6, -3)).join("") == "340" && buffer.slice(9, 2).byteLength == 0);
  assert(ArrayBuffer.isView(new Uint8Array(0)) && ArrayBuffer.isView(new DataView(buffer)));
  assert(!ArrayBuffer.isView(buffer) && !ArrayBuffer.isView([1]) && !ArrayBuffer.isView<Int8Array | null>(null));
}

class Bytes extends Uint8Array {
  label: string = "bytes";
  sum(): i32 { return this.reduce((sum, v) => sum + v, 0); }
}

conversions();
wrapping();
const derived = new Bytes(3);
derived[1] = 200;
derived.fill(100, 2);
assert(derived.sum() == 300 && derived.label == "bytes" && derived.subarray(1).length == 2);
