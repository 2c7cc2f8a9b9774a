// Allocation: binary trees that are built, walked and dropped beside one that stays.
import { mix, Random } from "./_random";

class Tree {
  constructor(public left: Tree | null, public right: Tree | null, public value: i32) {}

  sum(): i32 {
    const left = this.left;
    const right = this.right;
    return this.value + (left ? left.sum() : 0) + (right ? right.sum() : 0);
  }
}

function build(depth: i32, value: i32): Tree {
  if (depth == 0) return new Tree(null, null, value);
  return new Tree(build(depth - 1, 2 * value), build(depth - 1, 2 * value + 1), value);
}

export function run(n: i32): i32 {
  const random = new Random(10);
  const lasting = build(15, 1);
  let checksum = 0;
  for (let round = 0; round < n * 120; round++) {
    checksum = mix(checksum, build(4 + random.below(11), round).sum());
  }
  return mix(checksum, lasting.sum());
}
