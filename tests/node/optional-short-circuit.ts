let calls = 0;
class Store {
  items: string[] = ["a", "b", "c"];
  pick(index: i32): string { return this.items[index]; }
}
function open(isThere: boolean): Store | null {
  calls += 10;
  return isThere ? new Store() : null;
}
for (const isThere of [false, true]) {
  calls = 0;
  console.log(`${open(isThere)?.pick(++calls % 10).toUpperCase() ?? "none"} ${calls}`);
  console.log(`${open(isThere)?.items[++calls % 10] ?? "none"} ${calls}`);
}
