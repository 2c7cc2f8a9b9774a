class Step {
  done: boolean = false;
  value: i32 = 0;
}
class Lines {
  private read: i32 = 0;
  [Symbol.iterator](): Lines { return this; }
  next(): Step { return { done: this.read == 3, value: ++this.read }; }
  return(): Step {
    console.log(`closed after ${this.read}`);
    return { done: true, value: 0 };
  }
}
function find(wanted: i32): boolean {
  for (const line of new Lines()) {
    if (line == wanted) return true;
  }
  return false;
}
console.log(`${find(2)} ${find(9)}`);
for (const line of new Lines()) break;
try {
  for (const line of new Lines()) throw new Error(`line ${line}`);
} catch (error) {
  console.log((error as Error).message);
}
