// Dense linear algebra: products of matrices that are arrays of rows.
import { mix, Random } from "./_random";

function zeroMatrix(size: i32): f64[][] {
  const rows: f64[][] = [];
  for (let i = 0; i < size; i++) rows.push(new Array<f64>(size));
  return rows;
}

function randomMatrix(size: i32, random: Random): f64[][] {
  const matrix = zeroMatrix(size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < size; j++) matrix[i][j] = (random.unit() - 0.5) / 4;
  }
  return matrix;
}

function multiply(a: f64[][], b: f64[][]): f64[][] {
  const size = a.length;
  const product = zeroMatrix(size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < size; k++) {
      const factor = a[i][k];
      for (let j = 0; j < size; j++) product[i][j] += factor * b[k][j];
    }
  }
  return product;
}

export function run(n: i32): i32 {
  const random = new Random(2);
  const size = 197 + n;
  const step = randomMatrix(size, random);
  let power = randomMatrix(size, random);
  for (let round = 0; round < n * 4; round++) power = multiply(power, step);
  let checksum = 0;
  for (let i = 0; i < size; i++) checksum = mix(checksum, <i32>(power[i][i] * 1e6));
  return checksum;
}
