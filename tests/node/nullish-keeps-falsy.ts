function pick(text: string | null, other: string | null): string {
  return text ?? other ?? "last";
}
console.log(`[${pick("", "b")}] [${pick(null, "")}] [${pick(null, null)}]`);
const values: (i32 | boolean | null)[] = [0, false, null];
for (const value of values) console.log(`${value ?? 7}`);
function noisy(): string {
  console.log("evaluated");
  return "fallback";
}
const texts: (string | null)[] = ["here", null];
for (const text of texts) console.log(text ?? noisy());
