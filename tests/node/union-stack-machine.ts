class Push {
  op: "push" = "push";
  value: i32;
  constructor(value: i32) { this.value = value; }
}
class Apply {
  op: "add" | "multiply";
  constructor(op: "add" | "multiply") { this.op = op; }
}
function run(program: (Push | Apply)[]): i32 {
  const stack: i32[] = [];
  for (const instruction of program) {
    if (instruction.op == "push") {
      stack.push(instruction.value);
      continue;
    }
    if (stack.length < 2) throw new Error(`${instruction.op} needs two values`);
    const [a, b] = stack.splice(-2);
    stack.push(instruction.op == "add" ? a + b : a * b);
  }
  return stack[0];
}
console.log(`${run([new Push(2), new Push(3), new Apply("add"), new Push(4), new Apply("multiply")])}`);
try { run([new Push(2), new Apply("add")]); } catch (error) { console.log((error as Error).message); }
