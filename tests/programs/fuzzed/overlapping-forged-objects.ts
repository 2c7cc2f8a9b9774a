// Two references that are different constants need not be different objects.
// flags: --runtime stub
// no stress
import { opaque } from "../optimizer/_opaque";

class Pair {
  first: i32;
  second: i32;
}
const area = memory.data(16);
const lower = changetype<Pair>(area), upper = changetype<Pair>(area + 4);
lower.second = 1;
upper.first = opaque(5);
assert(lower.second == 5);
