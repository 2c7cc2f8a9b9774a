function positive(n: i32): i32 {
  if (n <= 0) throw new RangeError(`${n} is not positive`);
  return n;
}
let serial = 3;
class Shape {
  id: i32 = positive(serial--);
  width: i32;
  constructor(width: i32) { this.width = positive(width); }
}
class Rectangle extends Shape {
  height: i32;
  constructor(width: i32, height: i32) {
    super(width);
    console.log("base built");
    this.height = positive(height);
  }
}
const sizes: [i32, i32][] = [[2, 3], [-1, 3], [2, -5], [1, 1]];
for (const [width, height] of sizes) {
  try { console.log(`id ${new Rectangle(width, height).id}`); } catch (error) { console.log((error as Error).message); }
}
