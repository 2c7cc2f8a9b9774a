interface Task {
  run(): i32;
}
class Fine implements Task {
  run(): i32 { return 1; }
  get cost(): i32 { return 5; }
}
class Faulty extends Fine {
  run(): i32 { throw new Error("run"); }
  get cost(): i32 { throw new Error("cost"); }
}
let total = 0;
const tasks: Fine[] = [new Fine(), new Faulty(), new Fine()];
for (const task of tasks) {
  const viaInterface: Task = task;
  try { total += viaInterface.run(); } catch (error) { console.log((error as Error).message); }
  try { total += task.cost; } catch (error) { console.log((error as Error).message); }
}
console.log(`${total}`);
