// The longest that a program stands still while it makes garbage beside a large live heap:
//
//   asx run bench/collector/pause.ts -O3

/** 32 bytes with its header, on either architecture. */
class Tree {
  constructor(public left: Tree | null, public right: Tree | null, public value: i32) {}
}

const NODE_BYTES = 32;
const MEGABYTE = 1 << 20;

let live: Tree | null = null;
let latest: Tree | null = null;

function build(nodes: i32): Tree | null {
  return nodes ? new Tree(build((nodes - 1) >> 1), build(nodes >> 1), nodes) : null;
}

function count(tree: Tree | null): i32 {
  return tree ? 1 + count(tree.left) + count(tree.right) : 0;
}

function measure(megabytes: i32): void {
  const nodes = megabytes * MEGABYTE / NODE_BYTES;
  live = build(nodes);
  let longest: f64 = 0;
  let before = performance.now();
  // Ten times the live heap, in steps of 8 KB.
  for (let made = 0; made < 10 * nodes; made += 256) {
    latest = build(256);
    const now = performance.now();
    longest = max(longest, now - before);
    before = now;
  }
  assert(count(live) == nodes && count(latest) == 256);
  console.log(`${megabytes} MB live: longest pause ${Math.round(longest * 10) / 10} ms, memory ${memory.size() >> 4} MB`);
}

measure(10);
measure(100);
