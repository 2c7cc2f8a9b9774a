// aborts
// A call whose result nobody uses is kept if it can fail.
import { opaque } from "./_opaque";

function at(values: Int32Array, index: i32): i32 {
  return values[index];
}
at(new Int32Array(4), opaque(4));
