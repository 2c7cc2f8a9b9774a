import { BLOCK_MAXSIZE } from "./rt/common";
import { checkedBytesOf, clampIndex } from "./util/elements";
import { E_INVALIDLENGTH } from "./util/error";

/** The fields of a typed array, in the order in which hosts read them. */
export abstract class ArrayBufferView {
  buffer: ArrayBuffer;
  @unsafe dataStart: usize;
  byteLength: i32;

  protected constructor(length: i32, alignLog2: i32) {
    if (<u32>length > <u32>BLOCK_MAXSIZE >> alignLog2) throw new RangeError(E_INVALIDLENGTH);
    let byteLength = length << alignLog2;
    let buffer = __allocate<ArrayBuffer>(<usize>byteLength);
    this.buffer = buffer;
    this.dataStart = buffer.__data;
    this.byteLength = byteLength;
  }

  get byteOffset(): i32 {
    return <i32>(this.dataStart - this.buffer.__data);
  }

  @inline get __data(): usize {
    return this.dataStart;
  }
}

@final export class ArrayBuffer {
  static isView<T>(value: T): bool {
    if (isManaged<T>()) return value instanceof ArrayBufferView || value instanceof DataView;
    else return false;
  }

  constructor(length: i32) {
    return __allocate<ArrayBuffer>(checkedBytesOf<u8>(length));
  }

  get byteLength(): i32 {
    return __size_of(this);
  }

  /** The address of the first byte. Reading it does not keep the buffer alive. */
  @inline get __data(): usize {
    return changetype<usize>(this);
  }

  slice(begin: i32 = 0, end: i32 = i32.MAX_VALUE): ArrayBuffer {
    let length = this.byteLength;
    begin = clampIndex(begin, length);
    let size = <usize>max(clampIndex(end, length) - begin, 0);
    let result = __allocate<ArrayBuffer>(size);
    __copy_elements<ArrayBuffer, ArrayBuffer>(result.__data, this.__data + <usize>begin, size);
    return result;
  }

  toString(): string {
    return "[object ArrayBuffer]";
  }
}
