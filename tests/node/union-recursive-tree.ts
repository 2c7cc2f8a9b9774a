class Branch {
  children: Tree[];
  constructor(children: Tree[]) { this.children = children; }
}
type Tree = i32 | string | Branch;
function print(tree: Tree): string {
  if (tree instanceof Branch) return `[${tree.children.map((child) => print(child)).join(",")}]`;
  return typeof tree == "string" ? `'${tree}'` : tree.toString();
}
console.log(print(new Branch([1, new Branch(["a", new Branch([]), 2]), "b"])));
