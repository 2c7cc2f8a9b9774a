// What this file exports, the module exports.

export function greet(name: string): string {
  return `Hello, ${name}!`;
}

export function sum(values: Float64Array): f64 {
  let total = 0.0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}
