function keeps(): i32 {
  let n = 1;
  try { return n; } finally { n = 2; console.log(`n is ${n}`); }
}
function overrides(): i32 {
  try { return 1; } finally { return 2; }
}
function swallows(): i32 {
  try { throw new Error("lost"); } finally { return 3; }
}
function fromCatch(): string {
  try { throw new Error("a"); } catch (error) { return (error as Error).message + "b"; } finally { console.log("c"); }
}
console.log(`${keeps()} ${overrides()} ${swallows()} ${fromCatch()}`);
