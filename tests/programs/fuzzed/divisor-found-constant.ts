// The e-graph finds that the divisor is a constant, after it has left the division out as one that may trap.
// flags: -O3 --pass-pipeline=egraph
import { opaque } from "../optimizer/_opaque";

function quotient(x: i32, y: i32): i32 {
  return x / (((x + y) - y) - x + 3);
}
assert(quotient(opaque(22), opaque(5)) == 7);
