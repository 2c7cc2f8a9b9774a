class Step<T> {
  done: boolean;
  value: T;
  constructor(done: boolean, value: T) {
    this.done = done;
    this.value = value;
  }
}
class Countdown {
  private left: i32;
  constructor(from: i32) { this.left = from; }
  [Symbol.iterator](): Countdown { return this; }
  next(): Step<i32> { return new Step<i32>(this.left == 0, this.left == 0 ? 0 : this.left--); }
}
const countdown = new Countdown(6);
for (const n of countdown) {
  console.log(`${n}`);
  if (n == 4) break;
}
console.log([...countdown].join(" "));
