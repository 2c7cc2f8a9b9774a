// Dense linear algebra: Gaussian elimination with partial pivoting on a flat matrix.
import { mix, Random } from "./_random";

class Matrix {
  data: Float64Array;

  constructor(public rows: i32, public columns: i32) {
    this.data = new Float64Array(rows * columns);
  }

  get(row: i32, column: i32): f64 {
    return this.data[row * this.columns + column];
  }

  set(row: i32, column: i32, value: f64): void {
    this.data[row * this.columns + column] = value;
  }

  swapRows(a: i32, b: i32): void {
    for (let column = 0; column < this.columns; column++) {
      const value = this.get(a, column);
      this.set(a, column, this.get(b, column));
      this.set(b, column, value);
    }
  }
}

/** Solves the system whose right-hand side is the last column. */
function solve(system: Matrix): Float64Array {
  const size = system.rows;
  for (let k = 0; k < size; k++) {
    let pivot = k;
    for (let row = k + 1; row < size; row++) {
      if (Math.abs(system.get(row, k)) > Math.abs(system.get(pivot, k))) pivot = row;
    }
    system.swapRows(k, pivot);
    for (let row = k + 1; row < size; row++) {
      const factor = system.get(row, k) / system.get(k, k);
      for (let column = k; column <= size; column++) {
        system.set(row, column, system.get(row, column) - factor * system.get(k, column));
      }
    }
  }
  const solution = new Float64Array(size);
  for (let row = size - 1; row >= 0; row--) {
    let rest = system.get(row, size);
    for (let column = row + 1; column < size; column++) rest -= system.get(row, column) * solution[column];
    solution[row] = rest / system.get(row, row);
  }
  return solution;
}

export function run(n: i32): i32 {
  const random = new Random(3);
  const size = 247 + n;
  let checksum = 0;
  for (let round = 0; round < n * 4; round++) {
    const system = new Matrix(size, size + 1);
    for (let i = 0; i < system.data.length; i++) system.data[i] = random.unit() - 0.5;
    const solution = solve(system);
    for (let i = 0; i < size; i++) checksum = mix(checksum, <i32>(solution[i] * 1000));
  }
  return checksum;
}
