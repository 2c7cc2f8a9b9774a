class Node {
  value: i32;
  next: Node | null = null;
  constructor(value: i32) { this.value = value; }
  append(value: i32): void {
    if (this.next != null) this.next.append(value);
    else this.next = new Node(value);
  }
  third(): i32 {
    return this.next && this.next.next ? this.next.value * 10 + this.next.next.value : -1;
  }
}
function second(node: Node): i32 {
  if (!node.next) return -1;
  return node.next.value;
}
const list = new Node(1);
for (const value of [2, 3, 4]) {
  console.log(`${second(list)} ${list.third()}`);
  list.append(value);
}
