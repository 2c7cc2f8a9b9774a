function report(values: i32[], pivot: i32): void {
  let tests = 0;
  console.log(values.filter((v) => v > pivot).join(","));
  console.log(`${values.findIndex((v) => ++tests > 0 && v == pivot)} ${tests}`);
  console.log(`${values.findLastIndex((v) => v < pivot)}`);
  console.log(`${values.some((v) => v == pivot * 2)} ${values.every((v) => v != pivot)}`);
  console.log(values.reduceRight((text, v) => text + (v - pivot).toString() + ";", ""));
  const distance = (v: i32): i32 => (v < pivot ? pivot - v : v - pivot);
  console.log(values.sort((a, b) => distance(a) - distance(b)).join(","));
}
report([9, 1, 5, 10, 4, 6, 0], 5);
