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
class Watcher {
  constructor(link: Link) { link.cut(); }
  @operator("+") plus(link: Link): i32 { return viaHelper(link); }
}
function viaHelper(link: Link): i32 { [link.next] = [null]; return 0; }
export function byHelper(link: Link): i32 {
  if (!link.next) return 0;
  viaHelper(link);
  return link.next.value; // here
}
export function byConstructor(link: Link): i32 {
  if (!link.next) return 0;
  new Watcher(link);
  return link.next.value; // here
}
export function byOverload(link: Link, watcher: Watcher): i32 {
  if (!link.next) return 0;
  return (watcher + link) + link.next.value; // here
}
export function byCallback(link: Link, all: Link[]): i32 {
  if (!link.next) return 0;
  all.forEach((each) => each.cut());
  return link.next.value; // here
}
