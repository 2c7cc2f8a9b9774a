function corner(grid: (i32[] | null)[] | null): i32 {
  return grid?.[0]?.[1] ?? -1;
}
console.log(`${corner(null)} ${corner([null])} ${corner([[5, 0]])} ${corner([[5, 6]])}`);
