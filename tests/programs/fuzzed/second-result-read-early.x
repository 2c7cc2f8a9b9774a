// A struct comes back as two results, and LLVM read the second before it made the call.
import { opaque } from "../optimizer/_opaque";

function pair(x: i32): (i32, i32) {
  if (x > 100) return pair(pair(x / 200).0);
  return (x * x, x * 1000);
}
function difference(x: i32): i32 {
  let both = pair(x);
  return both.1 - (both.0 >> 1);
}
assert(difference(opaque(400)) == 3992);
