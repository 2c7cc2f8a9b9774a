function parse(text: string): [i32 | string, Error | null] {
  if (text.length == 0) return [0, new Error("empty")];
  const digit = "0123456789".indexOf(text);
  return [digit >= 0 ? digit : text, null];
}
for (const text of ["7", "x", ""]) {
  const [value, error] = parse(text);
  console.log(error?.message ?? (typeof value == "number" ? `${value * 2}` : value + value));
}
