function main(): void {
  let x = 1;
  const bump = (): i32 => (x *= 10);
  console.log(`${x + bump() + x}`);
  x += bump();
  console.log(`${x}`);
  const values = [x, bump(), x];
  console.log(values.join(" "));
}
main();
