function lookup(id: i32) {
  if (id == 0) return null;
  return "user" + id.toString();
}
function code(n: i32) {
  if (n < 0) return "negative";
  return n;
}
for (const n of [-1, 0, 3]) {
  const result = code(n);
  console.log(`${lookup(n)?.toUpperCase() ?? "nobody"} ${typeof result == "string" ? result.length : result + 100}`);
}
