type Json = i32 | string | boolean | null | Json[];
function show(json: Json): string {
  if (json === null) return "null";
  if (Array.isArray(json)) return "[" + json.map<string>((item) => show(item)).join(",") + "]";
  return typeof json === "string" ? `"${json}"` : `${json}`;
}
console.log(show([1, "a", [true, null, []]]));

type Tree = { kind: "leaf"; value: i32 } | { kind: "node"; left: Tree; right: Tree };
function sum(tree: Tree): i32 {
  return tree.kind === "leaf" ? tree.value : sum(tree.left) + sum(tree.right);
}
console.log(`${sum({ kind: "node", left: { kind: "leaf", value: 1 }, right: { kind: "leaf", value: 2 } })}`);

type List<T> = { head: T; tail: List<T> | null };
function last<T>(list: List<T>): T {
  return list.tail ? last(list.tail) : list.head;
}
const words: List<string> = { head: "a", tail: { head: "b", tail: null } };
console.log(`${last(words)} ${words.tail?.tail?.head ?? "end"}`);

type Items = Item[];
type Item = string | Items | Map<string, Item>;
const items: Items = ["a", ["b", new Map<string, Item>()]];
console.log(`${items.length}`);
