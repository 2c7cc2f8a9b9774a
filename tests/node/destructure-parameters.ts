class Size {
  width: i32 = 1;
  height: i32 = 1;
}
function area({ width, height }: Size, [left, right]: [i32, i32]): i32 {
  width -= left + right;
  return width * height;
}
const sizes: Size[] = [{ width: 10, height: 2 }, { width: 5, height: 5 }];
console.log(sizes.map((size) => area(size, [1, 2])).join(" "));
console.log(sizes.map(({ width: w, height: h }) => `${w}x${h}`).join(" "));
for (const { width } of sizes) console.log(`${width}`);
