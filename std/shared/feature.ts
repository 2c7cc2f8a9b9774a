/** WebAssembly proposals, one bit each. */
export const enum Feature {
  None = 0,
  SignExtension = 1 << 0,
  MutableGlobals = 1 << 1,
  NontrappingF2I = 1 << 2,
  BulkMemory = 1 << 3,
  Simd = 1 << 4,
  Threads = 1 << 5,
  ExceptionHandling = 1 << 6,
  TailCalls = 1 << 7,
  ReferenceTypes = 1 << 8,
  MultiValue = 1 << 9,
  GC = 1 << 10,
  Memory64 = 1 << 11,
  RelaxedSimd = 1 << 12,
  ExtendedConst = 1 << 13,
  Strings = 1 << 14,
  SharedEverything = 1 << 15,
  All = (1 << 16) - 1
}

const NAMES: StaticArray<string> = [
  "sign-extension", "mutable-globals", "nontrapping-f2i", "bulk-memory", "simd", "threads", "exception-handling",
  "tail-calls", "reference-types", "multi-value", "gc", "memory64", "relaxed-simd", "extended-const", "stringref",
  "shared-everything"
];

/** The name that `--enable` takes. */
export function featureToString(feature: Feature): string {
  assert(popcnt<i32>(feature) == 1);
  return NAMES[ctz<i32>(feature)];
}
