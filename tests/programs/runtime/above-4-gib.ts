// On wasm64, objects lie past the first 4 GiB. The pages below are never touched.
import { churn } from "./_garbage";

if (sizeof<usize>() == 8 && !ASC_GC_STRESS) {
  const gap = heap.alloc(<usize>1 << 32);
  const numbers = new Array<i32>(1 << 20);
  const names = new Array<string>(1 << 17);
  assert(<u64>numbers.dataStart > 1 << 32 && <u64>names.dataStart > 1 << 32);
  for (let i = 0; i < numbers.length; i++) numbers[i] = i;
  for (let i = 0; i < names.length; i++) names[i] = i.toString() + "!";
  churn();
  assert(numbers[999999] == 999999 && names[131071] == "131071!");
  heap.free(gap);
}
