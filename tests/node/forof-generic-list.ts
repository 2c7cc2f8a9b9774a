class Link<T> {
  value: T;
  next: Link<T> | null;
  constructor(value: T, next: Link<T> | null) {
    this.value = value;
    this.next = next;
  }
}
class Step<T> {
  done: boolean = false;
  value: T;
  constructor(value: T) { this.value = value; }
}
class Walker<T> {
  private link: Link<T> | null;
  private step: Step<T>;
  constructor(first: Link<T>) {
    this.link = first;
    this.step = new Step<T>(first.value);
  }
  next(): Step<T> {
    const link = this.link;
    if (link) [this.step.value, this.link] = [link.value, link.next];
    else this.step.done = true;
    return this.step;
  }
}
class Stack<T> {
  private top: Link<T>;
  constructor(bottom: T) { this.top = new Link<T>(bottom, null); }
  push(value: T): void { this.top = new Link<T>(value, this.top); }
  [Symbol.iterator](): Walker<T> { return new Walker<T>(this.top); }
}
const stack = new Stack<[string, i32]>(["a", 1]);
stack.push(["b", 2]);
for (const [name, n] of stack) {
  for (const [other] of stack) console.log(`${name}${n}${other}`);
}
