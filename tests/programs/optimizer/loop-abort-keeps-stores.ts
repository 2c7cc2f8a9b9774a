// aborts
// flags: --use abort=loop-abort-keeps-stores/inspect
// The abort comes in the round that is out of range, after all earlier stores and before all later ones.
import { opaque } from "./_opaque";

@external("env", "abort")
declare function hostAbort(message: string | null, file: string | null, line: u32, column: u32): void;

const source = new Int32Array(opaque(37));
const before = new Int32Array(opaque(64));
const after = new Int32Array(opaque(64));
let rounds = 0;

/** Aborts if the state is right, and traps if it is not. */
function inspect(message: string | null, file: string | null, line: u32, column: u32): void {
  if (rounds != 38) unreachable();
  for (let i = 0; i < 64; i++) {
    if (before[i] != (i <= 37 ? i + 1 : 0) || after[i] != (i < 37 ? 7 : 0)) unreachable();
  }
  hostAbort(message, file, line, column);
}

function copy(count: i32): void {
  for (let i = 0; i < count; i++) {
    rounds++;
    before[i] = i + 1;
    after[i] = source[i] + 7;
  }
}

copy(opaque(64));
