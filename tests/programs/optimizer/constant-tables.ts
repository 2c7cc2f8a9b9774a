// A literal in static data is read at compile time only if nothing can write it, by any way.
import { opaque } from "./_opaque";

const FIXED: i8[] = [-1, 2, -3];
const GRID: i32[][] = [[1, 2], [3, 4]];
assert(FIXED[0] == -1 && FIXED[opaque(2)] == -3 && FIXED.length == 3 && GRID[1][0] == 3 && GRID[opaque(0)][1] == 2);

const WRITTEN: i32[] = [1, 2];
WRITTEN[opaque(0)] = 5;
assert(WRITTEN[0] == 5);

const GROWN: i32[] = [1, 2];
GROWN.push(3);
assert(GROWN.length == 3 && GROWN[2] == 3);

const ROW: StaticArray<i32> = [1, 2];
const ROWS: StaticArray<StaticArray<i32>> = [ROW];
ROWS[0][1] = 6;
assert(ROW[1] == 6);

const INNER: i32[][] = [[1], [2]];
INNER[opaque(1)][0] = 7;
assert(INNER[1][0] == 7);

const RAW: StaticArray<u8> = [1, 2];
store<u8>(changetype<usize>(RAW) + 1, 8);
assert(RAW[1] == 8);

const VIEWED: i32[] = [1, 2];
Int32Array.wrap(VIEWED.buffer)[1] = 9;
assert(VIEWED[1] == 9);

@noinline function overwrite(table: f64[]): void {
  table[0] = 10;
}
const PASSED: f64[] = [1], OTHER: f64[] = [2];
overwrite(opaque(1) ? PASSED : OTHER);
assert(PASSED[0] == 10 && OTHER[0] == 2);
