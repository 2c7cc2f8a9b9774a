import { E_INVALIDLENGTH } from "./util/error";

/** Reads and writes numbers at any byte offset of a buffer, big-endian unless asked otherwise. */
export class DataView {
  readonly buffer: ArrayBuffer;
  @unsafe readonly dataStart: usize;
  readonly byteLength: i32;

  constructor(buffer: ArrayBuffer, byteOffset: i32 = 0, byteLength: i32 = buffer.byteLength - byteOffset) {
    let size = buffer.byteLength;
    if (<u32>byteOffset > <u32>size || <u32>byteLength > <u32>(size - byteOffset)) {
      throw new RangeError(E_INVALIDLENGTH);
    }
    this.buffer = buffer;
    this.dataStart = buffer.__data + <usize>byteOffset;
    this.byteLength = byteLength;
  }

  get byteOffset(): i32 {
    return <i32>(this.dataStart - this.buffer.__data);
  }

  getInt8(byteOffset: i32): i8 {
    return this.__read<i8>(byteOffset, true);
  }

  getUint8(byteOffset: i32): u8 {
    return this.__read<u8>(byteOffset, true);
  }

  getInt16(byteOffset: i32, littleEndian: bool = false): i16 {
    return this.__read<i16>(byteOffset, littleEndian);
  }

  getUint16(byteOffset: i32, littleEndian: bool = false): u16 {
    return this.__read<u16>(byteOffset, littleEndian);
  }

  getInt32(byteOffset: i32, littleEndian: bool = false): i32 {
    return this.__read<i32>(byteOffset, littleEndian);
  }

  getUint32(byteOffset: i32, littleEndian: bool = false): u32 {
    return this.__read<u32>(byteOffset, littleEndian);
  }

  getInt64(byteOffset: i32, littleEndian: bool = false): i64 {
    return this.__read<i64>(byteOffset, littleEndian);
  }

  getUint64(byteOffset: i32, littleEndian: bool = false): u64 {
    return this.__read<u64>(byteOffset, littleEndian);
  }

  getFloat32(byteOffset: i32, littleEndian: bool = false): f32 {
    return reinterpret<f32>(this.__read<u32>(byteOffset, littleEndian));
  }

  getFloat64(byteOffset: i32, littleEndian: bool = false): f64 {
    return reinterpret<f64>(this.__read<u64>(byteOffset, littleEndian));
  }

  setInt8(byteOffset: i32, value: i8): void {
    this.__write<i8>(byteOffset, value, true);
  }

  setUint8(byteOffset: i32, value: u8): void {
    this.__write<u8>(byteOffset, value, true);
  }

  setInt16(byteOffset: i32, value: i16, littleEndian: bool = false): void {
    this.__write<i16>(byteOffset, value, littleEndian);
  }

  setUint16(byteOffset: i32, value: u16, littleEndian: bool = false): void {
    this.__write<u16>(byteOffset, value, littleEndian);
  }

  setInt32(byteOffset: i32, value: i32, littleEndian: bool = false): void {
    this.__write<i32>(byteOffset, value, littleEndian);
  }

  setUint32(byteOffset: i32, value: u32, littleEndian: bool = false): void {
    this.__write<u32>(byteOffset, value, littleEndian);
  }

  setInt64(byteOffset: i32, value: i64, littleEndian: bool = false): void {
    this.__write<i64>(byteOffset, value, littleEndian);
  }

  setUint64(byteOffset: i32, value: u64, littleEndian: bool = false): void {
    this.__write<u64>(byteOffset, value, littleEndian);
  }

  setFloat32(byteOffset: i32, value: f32, littleEndian: bool = false): void {
    this.__write<u32>(byteOffset, reinterpret<u32>(value), littleEndian);
  }

  setFloat64(byteOffset: i32, value: f64, littleEndian: bool = false): void {
    this.__write<u64>(byteOffset, reinterpret<u64>(value), littleEndian);
  }

  toString(): string {
    return "[object DataView]";
  }

  @inline private __address<T>(byteOffset: i32): usize {
    __check_index(byteOffset >= 0 && byteOffset <= this.byteLength - <i32>sizeof<T>());
    return this.dataStart + <usize>byteOffset;
  }

  @inline private __read<T>(byteOffset: i32, littleEndian: bool): T {
    let value = __get_element<ArrayBuffer, T>(this.__address<T>(byteOffset), 0);
    return littleEndian ? value : bswap<T>(value);
  }

  @inline private __write<T>(byteOffset: i32, value: T, littleEndian: bool): void {
    __set_element<ArrayBuffer, T>(this.__address<T>(byteOffset), 0, littleEndian ? value : bswap<T>(value));
  }
}
