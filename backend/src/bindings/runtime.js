// The parts from which bindings are put together. Each paragraph declares one name, and is copied only if something
// else that is copied names it. The first three are set by the generated code. Every other name starts with `__`, so
// that it hides nothing from the text of an `@external.js`.

/**
 * How values of one type cross over. `lift` and `lower` convert an argument or a result; `read` and `write` convert
 * `size` bytes of memory. What `lower` allocates is not pinned.
 * @typedef {object} Codec
 * @property {number} size
 * @property {(value: any) => any} lift
 * @property {(value: any) => any} lower
 * @property {(address: number) => any} read
 * @property {(address: number, value: any) => void} write
 */

/** @type {Record<string, any>} */
let exports;

/** @type {WebAssembly.Memory} */
let memory;

/** @type {boolean} */
let __wide = false;

/** @type {DataView | undefined} */
let __lastView;

/** Growing the memory replaces its buffer, so no view may be kept across an allocation. */
function __view() {
  if (!memory) throw Error("the start function cannot pass objects to the host: compile with --exportStart");
  if (__lastView?.buffer !== memory.buffer) __lastView = new DataView(memory.buffer);
  return __lastView;
}

/** @type {(pointer: any) => number} */
const __address = (pointer) => (__wide ? Number(pointer) : pointer >>> 0);

/** @type {(address: number) => number | bigint} */
const __pointer = (address) => (__wide ? BigInt(address) : address);

/** @type {(size: number, kind: string, lift: (value: any) => any, lower: (value: any) => any) => Codec} */
function __number(size, kind, lift, lower) {
  const { [`get${kind}`]: get, [`set${kind}`]: set } = /** @type {any} */ (DataView.prototype);
  return {
    size,
    lift,
    lower,
    read: (address) => lift(get.call(__view(), address, true)),
    write: (address, value) => set.call(__view(), address, lower(value), true),
  };
}

/** @type {(value: any) => any} */
const __same = (value) => value;

const __bool = __number(1, "Uint8", (value) => value !== 0, (value) => (value ? 1 : 0));

const __i8 = __number(1, "Int8", __same, (value) => (value << 24) >> 24);

const __u8 = __number(1, "Uint8", __same, (value) => value & 0xff);

const __i16 = __number(2, "Int16", __same, (value) => (value << 16) >> 16);

const __u16 = __number(2, "Uint16", __same, (value) => value & 0xffff);

const __i32 = __number(4, "Int32", __same, __same);

const __u32 = __number(4, "Uint32", (value) => value >>> 0, __same);

const __i64 = __number(8, "BigInt64", __same, (value) => value || 0n);

const __u64 = __number(8, "BigUint64", (value) => BigInt.asUintN(64, value), (value) => value || 0n);

const __f32 = __number(4, "Float32", __same, __same);

const __f64 = __number(8, "Float64", __same, __same);

const __word = __number(__wide ? 8 : 4, __wide ? "BigUint64" : "Uint32", __address, __pointer);

/** @type {Map<number, number>} */
const __pins = new Map();

/** @type {(address: number) => void} */
function __pin(address) {
  const count = __pins.get(address) ?? 0;
  if (count === 0) exports.__pin(__pointer(address));
  __pins.set(address, count + 1);
}

/** @type {(address: number) => void} */
function __unpin(address) {
  const count = __pins.get(address) ?? 0;
  if (count > 1) __pins.set(address, count - 1);
  else if (__pins.delete(address)) exports.__unpin(__pointer(address));
}

/** @type {(held: number[], pointer: any) => any} */
function __hold(held, pointer) {
  const address = __address(pointer);
  if (address !== 0) {
    __pin(address);
    held.push(address);
  }
  return pointer;
}

/** @type {(size: number, id: number) => number} */
function __allocate(size, id) {
  if (!exports) throw Error("the start function cannot take objects from the host: compile with --exportStart");
  return __address(exports.__new(__pointer(size), id));
}

/** @type {(address: number, work: () => void) => number} */
function __whilePinned(address, work) {
  exports.__pin(__pointer(address));
  try {
    work();
  } finally {
    exports.__unpin(__pointer(address));
  }
  return address;
}

/** @type {(address: number) => number} */
const __sizeOf = (address) => __view().getUint32(address - 4, true);

/** @type {(lift: (address: number) => any, lower: (value: any) => number) => (nullable: boolean) => Codec} */
const __object = (lift, lower) => (nullable) => {
  /** @type {(address: number) => any} */
  const fromAddress = (address) => (address === 0 ? null : lift(address));
  /** @type {(value: any) => number} */
  const toAddress = (value) => {
    if (value !== null && value !== undefined) return lower(value);
    if (nullable) return 0;
    throw TypeError("value must not be null");
  };
  return {
    size: __word.size,
    lift: (pointer) => fromAddress(__address(pointer)),
    lower: (value) => __pointer(toAddress(value)),
    read: (address) => fromAddress(__word.read(address)),
    write: (address, value) => __word.write(address, toAddress(value)),
  };
};

/** @type {(id: number) => (nullable: boolean) => Codec} */
const __string = (id) =>
  __object(
    (address) => {
      // TextDecoder would replace lone surrogates.
      const units = new Uint16Array(__view().buffer, address, __sizeOf(address) >>> 1);
      let text = "";
      for (let start = 0; start < units.length; start += 4096) {
        text += Reflect.apply(String.fromCharCode, null, units.subarray(start, start + 4096));
      }
      return text;
    },
    (text) => {
      const address = __allocate(text.length * 2, id);
      const view = __view();
      for (let i = 0; i < text.length; i++) view.setUint16(address + 2 * i, text.charCodeAt(i), true);
      return address;
    },
  );

/** @type {(address: number, size: number) => Uint8Array} */
const __copyOut = (address, size) => new Uint8Array(__view().buffer, address, size).slice();

/** @type {(bytes: Uint8Array, id: number) => number} */
function __copyIn(bytes, id) {
  // Growing the memory would detach a view of the memory itself.
  const source = bytes.buffer === memory?.buffer ? bytes.slice() : bytes;
  const address = __allocate(source.length, id);
  new Uint8Array(__view().buffer).set(source, address);
  return address;
}

/** @type {(id: number) => (nullable: boolean) => Codec} */
const __utf8 = (id) =>
  __object(
    (address) => new TextDecoder("utf-8", { ignoreBOM: true }).decode(__copyOut(address, __sizeOf(address))),
    (text) => __copyIn(new TextEncoder().encode(text), id),
  );

/** @type {(id: number) => (nullable: boolean) => Codec} */
const __buffer = (id) =>
  __object(
    (address) => __copyOut(address, __sizeOf(address)).buffer,
    (buffer) => __copyIn(new Uint8Array(buffer), id),
  );

/**
 * Makes an array or a typed array around a buffer.
 * @type {(buffer: number, id: number, size: number) => number}
 */
function __around(buffer, id, size) {
  let address = 0;
  __whilePinned(buffer, () => (address = __allocate(size, id)));
  __word.write(address, buffer);
  __word.write(address + __word.size, buffer);
  __view().setUint32(address + 2 * __word.size, __sizeOf(buffer), true);
  return address;
}

/** @type {(id: number, size: number, type: any) => (nullable: boolean) => Codec} */
const __typedArray = (id, size, type) =>
  __object(
    (address) => {
      const bytes = __view().getUint32(address + 2 * __word.size, true);
      return new type(__copyOut(__word.read(address + __word.size), bytes).buffer);
    },
    (values) => {
      const typed = values instanceof type ? values : new type(values);
      return __around(__copyIn(new Uint8Array(typed.buffer, typed.byteOffset, typed.byteLength), 1), id, size);
    },
  );

/** @type {(element: Codec, start: number, length: number) => any[]} */
function __readAll(element, start, length) {
  const values = new Array(length);
  for (let i = 0; i < length; i++) values[i] = element.read(start + i * element.size);
  return values;
}

/**
 * The collector reaches the elements through `owner` while they are made.
 * @type {(owner: number, element: Codec, start: number, values: ArrayLike<any>, length: number) => number}
 */
const __writeAll = (owner, element, start, values, length) =>
  __whilePinned(owner, () => {
    for (let i = 0; i < length; i++) element.write(start + i * element.size, values[i]);
  });

/** @type {(size: number, id: number) => number} */
function __zeroed(size, id) {
  const address = __allocate(size, id);
  new Uint8Array(__view().buffer, address, size).fill(0);
  return address;
}

/** @type {(id: number, size: number, element: Codec) => (nullable: boolean) => Codec} */
const __array = (id, size, element) =>
  __object(
    (address) => {
      const length = __view().getUint32(address + 2 * __word.size + 4, true);
      return __readAll(element, __word.read(address + __word.size), length);
    },
    (values) => {
      const length = values.length >>> 0;
      const buffer = __zeroed(length * element.size, 1);
      const address = __around(buffer, id, size);
      __view().setUint32(address + 2 * __word.size + 4, length, true);
      return __writeAll(address, element, buffer, values, length);
    },
  );

/** @type {(id: number, element: Codec) => (nullable: boolean) => Codec} */
const __staticArray = (id, element) =>
  __object(
    (address) => __readAll(element, address, __sizeOf(address) / element.size),
    (values) => {
      const length = values.length >>> 0;
      const address = __zeroed(length * element.size, id);
      return __writeAll(address, element, address, values, length);
    },
  );

/**
 * The fields are listed late, since a record may hold its own kind.
 * @type {(id: number, size: number, list: () => [string, number, Codec][]) => (nullable: boolean) => Codec}
 */
function __record(id, size, list) {
  /** @type {[string, number, Codec][] | undefined} */
  let fields;
  return __object(
    (address) => {
      fields ??= list();
      return Object.fromEntries(fields.map(([name, offset, codec]) => [name, codec.read(address + offset)]));
    },
    (value) => {
      const address = __zeroed(size, id);
      return __whilePinned(address, () => {
        for (const [name, offset, codec] of (fields ??= list())) codec.write(address + offset, value[name]);
      });
    },
  );
}

const __Internref = class Internref extends Number {};

/** @type {FinalizationRegistry<number>} */
const __handles = new FinalizationRegistry((address) => __unpin(address));

/**
 * A managed object stays pinned until the host has dropped every handle to it.
 * @type {(managed: boolean) => (nullable: boolean) => Codec}
 */
const __handle = (managed) =>
  __object(
    (address) => {
      const handle = new __Internref(address);
      if (managed) {
        __pin(address);
        __handles.register(handle, address);
      }
      return handle;
    },
    (handle) => {
      if (handle instanceof __Internref) return handle.valueOf();
      throw TypeError("internref expected");
    },
  );

/** @type {(global: WebAssembly.Global, codec: Codec, mutable: boolean) => object} */
const __global = (global, codec, mutable) =>
  Object.defineProperty({ valueOf: () => codec.lift(global.value) }, "value", {
    enumerable: true,
    get: () => codec.lift(global.value),
    set: mutable ? (value) => (global.value = codec.lower(value)) : undefined,
  });

/** @type {(members: [string, WebAssembly.Global][]) => object} */
const __enum = (members) =>
  Object.fromEntries(members.flatMap(([name, { value }]) => [[name, value], [value, name]]));

/**
 * Where an import of `env` is looked up: among the given ones if it is there, else in the global scope.
 * @type {(given: any, name: string) => any}
 */
const __scope = (given, name) => (given && name in given ? given : globalThis);

/**
 * A CommonJS module has its exports under `default`.
 * @type {(module: any) => any}
 */
const __unwrap = (module) => {
  const names = Object.keys(module).filter((name) => name !== "module.exports");
  return names.length === 1 && typeof module.default === "object" ? module.default : module;
};

/** @type {(url: URL) => Promise<WebAssembly.Module>} */
async function __compile(url) {
  const { node, bun } = /** @type {any} */ (globalThis).process?.versions ?? {};
  if (node ?? bun) return WebAssembly.compile(await (await import("node:fs/promises")).readFile(url));
  return WebAssembly.compileStreaming(fetch(url));
}
