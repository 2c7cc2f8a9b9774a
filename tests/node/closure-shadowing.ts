function main(x: i32): void {
  const outer = (): i32 => x;
  {
    let x = 20;
    const inner = (): i32 => x++;
    const parameter = (x: i32): i32 => x + outer() + inner();
    console.log(`${parameter(300)} ${x}`);
  }
  x = 2;
  console.log(`${outer()}`);
}
main(1);
