const values: (i32 | string | boolean | null)[] = [0, 1, "text", false, true, null];
console.log(values.map((value) => (value ? "T" : "F")).join(""));
for (const value of values) {
  if (typeof value != "string" && typeof value != "boolean" && value !== null) console.log(`${value + 10}`);
  if (typeof value == "boolean" || typeof value == "string") console.log(`${value}`);
}
