class Tally {
  total: i32 = 0;
  label: string = "tally";
  describe: () => string = () => `${this.label}=${this.total}`;

  addAll(values: i32[], factor: i32): void {
    values.forEach((value) => { this.total += value * factor; });
  }

  renamer(): (suffix: string) => () => void {
    return (suffix) => () => { this.label += suffix; };
  }
}
const tally = new Tally();
const describe = tally.describe;
tally.addAll([1, 2, 3], 7);
tally.renamer()("-b")();
console.log(describe());
