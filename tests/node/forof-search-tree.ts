class Node<K, V> {
  left: Node<K, V> | null = null;
  right: Node<K, V> | null = null;
  constructor(
    public key: K,
    public value: V,
  ) {}
}
class Tree<K, V> {
  root: Node<K, V> | null = null;
  put(key: K, value: V): void {
    const go = (n: Node<K, V> | null): Node<K, V> => {
      if (!n) return new Node(key, value);
      if (key < n.key) n.left = go(n.left);
      else if (key > n.key) n.right = go(n.right);
      else n.value = value;
      return n;
    };
    this.root = go(this.root);
  }
  get(key: K) {
    let n = this.root;
    while (n && n.key !== key) n = key < n.key ? n.left : n.right;
    return n?.value;
  }
  [Symbol.iterator](): Iterator<[K, V]> {
    const stack: Node<K, V>[] = [];
    let cur = this.root;
    return {
      next() {
        while (cur) {
          stack.push(cur);
          cur = cur.left;
        }
        const n = stack.pop();
        if (n === undefined) return { done: true, value: undefined };
        cur = n.right;
        return { done: false, value: [n.key, n.value] };
      },
    };
  }
  height(n = this.root): i32 {
    return n ? ((1 + Math.max(this.height(n.left), this.height(n.right))) as i32) : 0;
  }
}
const t = new Tree<string, i32>();
"the quick brown fox the".split(" ").forEach((w) => t.put(w, (t.get(w) ?? 0) + 1));
for (const [k, v] of t) console.log(`${k} ${v}`);
console.log(`${t.get("no")} ${t.root?.left?.left?.key} ${t.root?.right?.key}`);
