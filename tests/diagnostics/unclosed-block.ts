export function sum(values: i32[]): i32 {
  let total = 0;
  for (let i = 0; i < values.length; i++) {
    total += values[i];
  return total;
}
