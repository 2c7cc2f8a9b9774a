// error
class Link {
  next: Link | null = null;
  value: i32 = 0;
  cut(): void { this.next = null; }
}
function fail(): void { throw new Error("failed"); }

export function byCall(link: Link): i32 {
  if (!link.next) return 0;
  link.cut();
  return link.next.value; // here
}
export function byAlias(link: Link, other: Link): i32 {
  if (!link.next) return 0;
  other.next = null;
  return link.next.value; // here
}
export function byClosure(link: Link | null): i32 {
  const drop = (): void => { link = null; };
  if (!link) return 0;
  drop();
  return link.value; // here
}
export function byLaterRound(link: Link): void {
  if (!link.next) return;
  for (let i = 0; i < 2; i++) {
    link.value += link.next.value; // here
    link.next = null;
  }
}
export function byThrow(link: Link | null): i32 {
  if (!link) return 0;
  try {
    link = null;
    fail();
    link = new Link();
  } catch (error) {
    return link.value; // here
  }
  return 0;
}
export function byCallback(link: Link, all: Link[]): i32 {
  if (!link.next) return 0;
  all.forEach((each) => each.cut());
  return link.next.value; // here
}
