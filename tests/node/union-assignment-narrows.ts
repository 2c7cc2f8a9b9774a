function main(): void {
  let value: i32 | string = 5;
  console.log(`${value * 2}`);
  value = "five";
  console.log(value.toUpperCase());
  for (let i = 0; i < 4; i++) {
    if (typeof value == "string") value = value.length;
    else value = "x".repeat(value + 1);
    console.log(`${value}`);
  }
}
main();
