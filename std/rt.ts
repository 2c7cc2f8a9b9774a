// What libraries build on the runtime: type flags, and buffers and arrays made from raw bytes.

import { Typeinfo, TypeinfoFlags } from "./shared/typeinfo";

/** The table at `__rtti_base` is a count, then one entry for each class id. */
@unsafe export function __typeinfo(id: u32): TypeinfoFlags {
  if (id >= load<u32>(__rtti_base)) throw new RangeError("Index out of range");
  return changetype<Typeinfo>(__rtti_base + sizeof<u32>() + <usize>id * offsetof<Typeinfo>()).flags;
}

/** An object of `size` bytes, copied from `data` unless that is 0. */
@unsafe @inline export function __newBuffer(size: usize, id: u32, data: usize = 0): usize {
  let buffer = __new(size, id);
  if (data) memory.copy(buffer, data, size);
  return buffer;
}

/** An `Array` of the class `id`, whose elements have `1 << alignLog2` bytes. */
@unsafe @inline export function __newArray(length: i32, alignLog2: usize, id: u32, data: usize = 0): usize {
  let size = <usize>length << alignLog2;
  let buffer = __newBuffer(size, idof<ArrayBuffer>(), data);
  // The fields `buffer`, `dataStart`, `byteLength` and `length_`.
  let array = __new(2 * sizeof<usize>() + 2 * sizeof<i32>(), id);
  store<usize>(array, buffer);
  store<usize>(array, buffer, sizeof<usize>());
  store<i32>(array, <i32>size, 2 * sizeof<usize>());
  store<i32>(array, length, 2 * sizeof<usize>() + sizeof<i32>());
  return array;
}
