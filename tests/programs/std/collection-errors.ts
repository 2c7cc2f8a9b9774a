// The messages are the ones that asc aborts with.
function fails(message: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    assert((error as Error).message == message, (error as Error).message);
    return;
  }
  assert(false, "no error: " + message);
}

const LENGTH = "Invalid length";
const INDEX = "Index out of range";
const HOLE = "Element type must be nullable if array is holey";

fails(LENGTH, () => { new Array<i32>(1 << 28); });
fails(LENGTH, () => { new StaticArray<i32>(-1); });
fails(LENGTH, () => { new Float64Array(1 << 29); });
fails(LENGTH, () => { new ArrayBuffer(-1); });
fails(LENGTH, () => { new Array<i32>().length = -1; });
fails(LENGTH, () => { new Array<i32>()[1 << 29] = 1; });
fails(LENGTH, () => { new Array<i32>()[i32.MAX_VALUE] = 1; });
fails(LENGTH, () => { Int32Array.wrap(new ArrayBuffer(7)); });
fails(LENGTH, () => { Int32Array.wrap(new ArrayBuffer(8), 4, 2); });
fails(LENGTH, () => { Int32Array.wrap(new ArrayBuffer(8), 0, 1 << 30); });
fails(LENGTH, () => { new DataView(new ArrayBuffer(4), 2, 3); });
fails(LENGTH, () => { new DataView(new ArrayBuffer(4), -1, 2); });
fails(INDEX, () => { new Array<i32>()[-1] = 1; });
fails(INDEX, () => { [1].at(-2); });
fails(INDEX, () => { new StaticArray<i32>(1)[1] = 1; });
fails(INDEX, () => { new Uint8Array(1).at(1); });
fails(INDEX, () => { new Uint8Array(1).set([1], i32.MAX_VALUE); });
fails(INDEX, () => { Int32Array.wrap(new ArrayBuffer(8), 1); });
fails(INDEX, () => { Int32Array.wrap(new ArrayBuffer(8), 12); });
fails(INDEX, () => { new DataView(new ArrayBuffer(4)).getFloat64(0); });
fails(INDEX, () => { new DataView(new ArrayBuffer(4)).setInt16(-1, 0); });
fails(HOLE, () => { new Array<string>(1).at(0); });
fails(HOLE, () => { new StaticArray<string>(1)[0]; });
fails("Array is empty", () => { new Array<i32>().pop(); });
fails("Array is empty", () => { new Array<i32>().shift(); });
fails("Key does not exist", () => { new Map<string, i32>().get("a"); });
