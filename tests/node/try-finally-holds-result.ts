function churn(): void {
  for (let i = 0; i < 10; i++) [i.toString()].join("-");
}
function pair(n: i32): [string, i32[]] {
  try { return ["n" + n.toString(), [n, n + 1]]; } finally { churn(); }
}
function failing(n: i32): void {
  try { throw new Error("e" + n.toString()); } finally { churn(); }
}
const [name, values] = pair(4);
console.log(`${name} ${values.join(",")}`);
try { failing(5); } catch (error) { console.log((error as Error).message); }
