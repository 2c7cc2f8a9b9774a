function permutations<T>(items: T[]): T[][] {
  if (items.length <= 1) return [items];
  const result: T[][] = [];
  items.forEach((item, i) => {
    for (const rest of permutations<T>([...items.slice(0, i), ...items.slice(i + 1)])) result.push([item, ...rest]);
  });
  return result;
}
console.log(permutations<string>([..."abc"]).map((p) => p.join("")).join(" "));
console.log(`${permutations<i32>([1, 2, 3, 4]).length}`);
