class Probe {
  get first(): i32 { console.log("get first"); return 1; }
  get second(): i32 { console.log("get second"); return 2; }
  set target(value: i32) { console.log(`set ${value}`); }
}
function probe(): Probe {
  console.log("probe");
  return new Probe();
}
const { second, first } = probe();
const sink = new Probe();
let other = 0;
[sink.target, other, sink.target] = [first, second, first + second];
({ first: other, second: sink.target } = sink);
console.log(`${other}`);
