function main(): void {
  let name: string | null = null;
  name ??= "first";
  name ??= "second";
  let count = 0;
  count &&= 5;
  console.log(`${name} ${name.length} ${count}`);
  count ||= 3;
  count ||= 4;
  count &&= count * 2;
  let isValid = true;
  let isAny = false;
  for (const n of [2, 4, 5, 6]) {
    isValid &&= n % 2 == 0;
    isAny ||= n > 5;
  }
  console.log(`${count} ${isValid} ${isAny}`);
}
main();
