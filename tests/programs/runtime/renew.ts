import { OBJECT, TOTAL_OVERHEAD } from "rt/common";

function header(object: usize): OBJECT {
  return changetype<OBJECT>(object - TOTAL_OVERHEAD);
}

function resize(): void {
  let object = __new(20, idof<ArrayBuffer>());
  assert(object % 16 == 0 && load<u32>(object - 8) == 1 && load<u32>(object - 4) == 20);
  memory.fill(object, 7, 20);
  object = __renew(object, 10);
  assert(header(object).rtSize == 10 && load<u8>(object + 9) == 7);
  object = __renew(object, 20);
  assert(header(object).rtSize == 20 && load<u8>(object + 9) == 7 && load<u8>(object + 10) == 0);
  object = __renew(object, 5000);
  assert(header(object).rtId == idof<ArrayBuffer>() && load<u8>(object) == 7 && load<u8>(object + 4999) == 0);
}
resize();

// A static object is copied, never changed.
const text = "abcd";
assert(changetype<string>(__renew(changetype<usize>(text), 4)) == "ab" && text.length == 4);

const source = memory.data<u8>([1, 2, 3, 4]);
const array = changetype<u16[]>(__newArray(2, 1, idof<u16[]>(), source));
assert(array.length == 2 && array[0] == 0x0201 && array[1] == 0x0403);

const repeated = heap.alloc(64), again = heap.alloc(64);
memory.repeat(repeated, source, 3, 21);
memory.repeat(again, source, 3, 21);
assert(load<u8>(repeated + 60) == 1 && load<u8>(repeated + 62) == 3);
for (let at: usize = 0; at < 63; at++) {
  store<u8>(again + at, load<u8>(again + at) + 200);
  assert(memory.compare(repeated, again, 63) == -200 && memory.compare(again, repeated, 63) == 200);
  assert(memory.compare(repeated, again, at) == 0);
  store<u8>(again + at, load<u8>(repeated + at));
}
