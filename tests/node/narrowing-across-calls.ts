class Tree {
  left: Tree | null = null;
  constructor(public value: i32) {}
  graft(other: Tree): void { this.left = other; }
}
function size(tree: Tree): i32 {
  return 1 + (tree.left ? size(tree.left) : 0);
}
function describe(tree: Tree): string {
  if (tree.left === null) return "leaf";
  const count = size(tree.left) + size(new Tree(0));
  return `${count} ${tree.left.value}`;
}
const root = new Tree(1);
root.graft(new Tree(2));
console.log(describe(root));
