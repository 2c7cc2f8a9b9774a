function quicksort(values: i32[]): i32[] {
  if (values.length == 0) return values;
  const [pivot, ...rest] = values;
  return [...quicksort(rest.filter((v) => v < pivot)), pivot, ...quicksort(rest.filter((v) => v >= pivot))];
}
const [, second, , ...others] = quicksort([5, 3, 8, 1, 9, 2, 5]);
console.log(`${second} ${others.join(",")}`);
