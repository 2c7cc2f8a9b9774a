function show(value: i32 | string | boolean): string {
  if (typeof value == "number") return `number ${value + 1}`;
  if (typeof value === "string") return `string ${value.length}`;
  return value ? "yes" : "no";
}
console.log([show(41), show("four"), show(true), show(false)].join(", "));
