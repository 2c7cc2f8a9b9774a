import { TypedArray, wrapBuffer } from "./util/typedarray";

export class Int8Array extends TypedArray<i8, i32, Int8Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 1;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Int8Array {
    return wrapBuffer<Int8Array>(buffer, byteOffset, length);
  }
}

export class Uint8Array extends TypedArray<u8, u32, Uint8Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 1;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Uint8Array {
    return wrapBuffer<Uint8Array>(buffer, byteOffset, length);
  }
}

export class Uint8ClampedArray extends TypedArray<u8, i32, Uint8ClampedArray> {
  static readonly BYTES_PER_ELEMENT: i32 = 1;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Uint8ClampedArray {
    return wrapBuffer<Uint8ClampedArray>(buffer, byteOffset, length);
  }
}

export class Int16Array extends TypedArray<i16, i32, Int16Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 2;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Int16Array {
    return wrapBuffer<Int16Array>(buffer, byteOffset, length);
  }
}

export class Uint16Array extends TypedArray<u16, u32, Uint16Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 2;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Uint16Array {
    return wrapBuffer<Uint16Array>(buffer, byteOffset, length);
  }
}

export class Int32Array extends TypedArray<i32, i32, Int32Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 4;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Int32Array {
    return wrapBuffer<Int32Array>(buffer, byteOffset, length);
  }
}

export class Uint32Array extends TypedArray<u32, u32, Uint32Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 4;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Uint32Array {
    return wrapBuffer<Uint32Array>(buffer, byteOffset, length);
  }
}

export class Int64Array extends TypedArray<i64, i64, Int64Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 8;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Int64Array {
    return wrapBuffer<Int64Array>(buffer, byteOffset, length);
  }
}

export class Uint64Array extends TypedArray<u64, u64, Uint64Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 8;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Uint64Array {
    return wrapBuffer<Uint64Array>(buffer, byteOffset, length);
  }
}

export class Float32Array extends TypedArray<f32, f32, Float32Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 4;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Float32Array {
    return wrapBuffer<Float32Array>(buffer, byteOffset, length);
  }
}

export class Float64Array extends TypedArray<f64, f64, Float64Array> {
  static readonly BYTES_PER_ELEMENT: i32 = 8;

  static wrap(buffer: ArrayBuffer, byteOffset: i32 = 0, length: i32 = -1): Float64Array {
    return wrapBuffer<Float64Array>(buffer, byteOffset, length);
  }
}
