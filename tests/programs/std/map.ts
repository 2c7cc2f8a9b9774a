/** Fills, thins out and refills a map and a set, which rebuilds their tables in both directions. */
function exercise<K>(keyOf: (n: i32) => K, count: i32): void {
  const map = new Map<K, string>();
  const set = new Set<K>();
  assert(!map.has(keyOf(0)) && !map.delete(keyOf(0)) && map.keys().length == 0 && set.values().length == 0);
  for (let n = 0; n < count; n++) {
    assert(map.set(keyOf(n), "old").set(keyOf(n), n.toString()).size == n + 1);
    assert(set.add(keyOf(n)).add(keyOf(0)).size == n + 1);
  }
  for (let n = 0; n < count; n++) {
    if (n % 20 != 0) assert(map.delete(keyOf(n)) && set.delete(keyOf(n)) && !set.delete(keyOf(n)));
  }
  for (let n = 0; n < count; n++) assert(map.has(keyOf(n)) == (n % 20 == 0) && set.has(keyOf(n)) == (n % 20 == 0));
  map.set(keyOf(1), "last");
  const keys = map.keys(), values = map.values(), members = set.values();
  for (let i = 0; i < members.length; i++) {
    assert(keys[i] == keyOf(20 * i) && members[i] == keys[i]);
    assert(values[i] == (20 * i).toString() && map.get(keys[i]) == values[i]);
  }
  assert(keys.length == members.length + 1 && values.at(-1) == "last");
  map.clear();
  assert(map.size == 0 && !map.has(keyOf(0)) && map.set(keyOf(3), "new").values().join() == "new");
}

class Token {}
const tokens: Token[] = [];
for (let i = 0; i < 200; i++) tokens.push(new Token());

exercise<i8>((n) => <i8>(n - 100), 200);
exercise<i32>((n) => n << 20, 200);
exercise<u64>((n) => <u64>n << 56, 200);
exercise<f32>((n) => <f32>n / 4, 200);
exercise<f64>((n) => <f64>n * 1e100, 200);
exercise<string>((n) => "x".repeat(n % 9) + (n ? n.toString() : ""), 200);
exercise<string | null>((n) => (n ? n.toString() : null), 50);
exercise<Token>((n) => tokens[n], 200);

const churned = new Map<i32, i32>();
for (let n = 0; n < 1000; n++) {
  churned[n] = n * n;
  churned.delete(n - 3);
}
assert(churned.keys().join() == "997,998,999" && churned[998] == 996004);

class Registry extends Map<string, i32> {
  count: i32 = 0;
  register(name: string): void { this.set(name, ++this.count); }
}
const registry = new Registry();
registry.register("a");
registry.register("b");
assert(registry.get("b") == 2 && registry.toString() == "[object Map]");
