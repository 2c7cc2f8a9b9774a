class Slot {
  private stored: string | null = null;
  get value(): string | null { console.log("get"); return this.stored; }
  set value(text: string | null) { console.log("set"); this.stored = text; }
}
const slot = new Slot();
function find(): Slot {
  console.log("find");
  return slot;
}
console.log((find().value ??= "a"));
console.log((find().value ??= "b"));
const counts = [0, 5, 0];
let i = 0;
counts[i++] ||= 7;
counts[i++] ||= 8;
counts[i++] &&= 9;
console.log(`${counts.join(",")} ${i}`);
