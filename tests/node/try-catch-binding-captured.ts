const reports: (() => string)[] = [];
function collect(): void {
  for (const word of ["one", "two"]) {
    try {
      throw new Error(word);
    } catch (error) {
      reports.push(() => (error as Error).message + word);
    }
  }
}
collect();
for (const report of reports) console.log(report());
