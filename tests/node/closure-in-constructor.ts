class Range {
  contains: (n: i32) => boolean;
  widen: (by: i32) => void;

  constructor(low: i32, high: i32) {
    this.contains = (n) => n >= low && n < high;
    this.widen = (by) => { low -= by; high += by; };
  }
}
const range = new Range(3, 5);
const inside = (): string => [1, 2, 3, 4, 5, 6].filter((n) => range.contains(n)).join("");
console.log(inside());
range.widen(1);
console.log(inside());
