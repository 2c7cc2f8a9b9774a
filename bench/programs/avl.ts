// Pointer chasing: balanced search trees that are filled, searched and dropped.
import { mix, Random } from "./_random";

class Node {
  left: Node | null = null;
  right: Node | null = null;
  height: i32 = 1;

  constructor(public key: i32) {}
}

function heightOf(node: Node | null): i32 {
  return node ? node.height : 0;
}

function update(node: Node): Node {
  node.height = 1 + max(heightOf(node.left), heightOf(node.right));
  return node;
}

function rotateRight(node: Node): Node {
  const top = node.left!;
  node.left = top.right;
  top.right = update(node);
  return update(top);
}

function rotateLeft(node: Node): Node {
  const top = node.right!;
  node.right = top.left;
  top.left = update(node);
  return update(top);
}

function insert(node: Node | null, key: i32): Node {
  if (!node) return new Node(key);
  if (key < node.key) node.left = insert(node.left, key);
  else if (key > node.key) node.right = insert(node.right, key);
  const balance = heightOf(node.left) - heightOf(node.right);
  if (balance > 1) {
    if (key > node.left!.key) node.left = rotateLeft(node.left!);
    return rotateRight(node);
  }
  if (balance < -1) {
    if (key < node.right!.key) node.right = rotateRight(node.right!);
    return rotateLeft(node);
  }
  return update(node);
}

function contains(node: Node | null, key: i32): bool {
  while (node) {
    if (key == node.key) return true;
    node = key < node.key ? node.left : node.right;
  }
  return false;
}

export function run(n: i32): i32 {
  const random = new Random(11);
  let checksum = 0;
  for (let round = 0; round < n * 6; round++) {
    let root: Node | null = null;
    for (let i = 0; i < 10000; i++) root = insert(root, random.below(40000));
    let found = 0;
    for (let i = 0; i < 10000; i++) {
      if (contains(root, random.below(40000))) found++;
    }
    checksum = mix(mix(checksum, found), heightOf(root));
  }
  return checksum;
}
