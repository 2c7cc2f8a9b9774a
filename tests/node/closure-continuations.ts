function sum(n: i32, then: (total: i32) => string): string {
  return n == 0 ? then(0) : sum(n - 1, (total) => then(total + n));
}
function main(prefix: string): void {
  console.log(sum(20, (total) => `${prefix}${total}`));
}
main("sum=");
