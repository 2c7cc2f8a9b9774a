// flags: --runtime minimal
// Nothing is freed until the program says so.
import { megabytes } from "./_garbage";

@noinline function address(value: i32): usize {
  const object = new StaticArray<i32>(1 << 18);
  object[5] = value;
  return changetype<usize>(object);
}

const first = address(1);
for (let i = 2; i < 9; i++) assert(address(i) != first);
assert(load<i32>(first, 20) == 1 && megabytes() >= 8);
const kept = [1, 2, 3].map<string>((value: i32) => value.toString() + "!");
for (let i = 0; i < 100; i++) {
  __collect();
  assert(load<i32>(address(i), 20) == i);
}
assert(megabytes() < 16 && kept.join("") == "1!2!3!");
