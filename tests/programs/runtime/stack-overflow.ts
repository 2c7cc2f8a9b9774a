// aborts
// flags: --stackSize 1024
class Link {
  constructor(public next: Link | null) {}
}

let last: Link | null = null;

function descend(depth: i32): void {
  const link = new Link(last);
  last = link;
  if (depth) descend(depth - 1);
  last = link;
}

descend(1000);
