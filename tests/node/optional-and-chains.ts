class Link { next: Link | null = null; value: i32 = 2; }
function third(link: Link | null): Link | null {
  const found = link && link.next && link.next.next;
  return found;
}
const head = new Link();
head.next = new Link();
console.log(`${third(null) === null} ${third(head) === null}`);
head.next.next = head;
console.log(`${third(head)?.value}`);

function doubled(value: i32 | f64 | string): f64 {
  return typeof value === "number" ? value * 2 : 0;
}
console.log(`${doubled(1) === 2} ${doubled(1.25)}`);
