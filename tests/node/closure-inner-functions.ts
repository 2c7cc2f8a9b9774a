function classify(limit: i32): string {
  let steps = 0;
  function isEven(n: i32): boolean {
    steps++;
    return n == 0 ? true : isOdd(n - 1);
  }
  function isOdd(n: i32): boolean {
    steps++;
    return n == 0 ? false : isEven(n - 1);
  }
  return `${isEven(limit)} after ${steps}`;
}
console.log(classify(10));
console.log(classify(7));
