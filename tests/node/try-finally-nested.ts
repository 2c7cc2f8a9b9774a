function run(exit: i32): string {
  let trace = "";
  outer: for (const row of [1, 2]) {
    try {
      for (const column of "ab") {
        try {
          if (exit == 0) continue outer;
          if (exit == 1) break outer;
          if (exit == 2) return trace + "returned";
          if (exit == 3) throw new Error(column);
        } finally {
          console.log(`inner ${row}${column}`);
        }
      }
    } catch (error) {
      trace += (error as Error).message;
    } finally {
      console.log(`outer ${row}`);
    }
  }
  return trace + "ended";
}
for (let exit = 0; exit < 5; exit++) console.log(run(exit));
