function sum(label: string, ...values: i32[]): string {
  const total = values.reduce((a, b) => a + b, 0);
  values.push(0);
  return `${label}=${total}`;
}
const few = [1, 2, 3];
console.log([sum("none"), sum("few", ...few), sum("mixed", 10, ...few, 20, ...few)].join(" "));
console.log(`${few.length}`);
