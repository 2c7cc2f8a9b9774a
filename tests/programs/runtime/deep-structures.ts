// Marking needs no recursion, and copes with more references than its stack holds.
import { churn } from "./_garbage";

class Node {
  constructor(public value: i32, public next: Node | null = null, public side: Node | null = null) {}
}

const count = ASC_GC_STRESS ? 400 : 200000;

function comb(): Node | null {
  let head: Node | null = null;
  for (let i = 0; i < count; i++) head = i & 1 ? new Node(i, head, new Node(-i)) : new Node(i, new Node(-i), head);
  return head;
}

function checkComb(node: Node | null): void {
  for (let i = count - 1; i >= 0; i--) {
    assert(node!.value == i && (i & 1 ? node!.side : node!.next)!.value == -i);
    node = i & 1 ? node!.next : node!.side;
  }
  assert(node == null);
}

const long = comb();
const wide = new Array<Node>();
for (let i = 0; i < count; i++) wide.push(new Node(i, new Node(i + 1)));
const ring = new Node(1, new Node(2));
ring.next!.next = ring;

churn();
churn();
checkComb(long);
for (let i = 0; i < count; i++) assert(wide[i].value == i && wide[i].next!.value == i + 1);
assert(ring.next!.next == ring && ring.next!.value == 2);
