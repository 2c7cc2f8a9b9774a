const mixed = new Array<i32 | string>(2);
mixed[1] = 0;
assert(mixed[1] == 0);
let message = "";
try {
  mixed[0];
} catch (error) {
  message = error.message;
}
assert(message == "Element type must be nullable if array is holey");
const anything: unknown[] = [1, null];
assert(anything[1] == null);
assert(nameof<Map<string, i32[]>>() == "Map<~lib/string/String,~lib/array/Array<i32>>");
