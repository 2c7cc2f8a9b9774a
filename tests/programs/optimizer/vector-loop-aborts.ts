// aborts
// no stress
import { opaque } from "./_opaque";

@noinline function scale(to: Float32Array, from: Float32Array, count: i32): void {
  for (let i = 0; i < count; i++) to[i] = from[i] * 3;
}

const from = new Float32Array(opaque(37)).fill(0.5), to = new Float32Array(opaque(64));
scale(to, from, opaque(37));
if (to[0] != 1.5 || to[36] != 1.5 || to[37] != 0) unreachable();
scale(to, from, opaque(38));
