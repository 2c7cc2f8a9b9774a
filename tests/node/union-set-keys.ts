const keys = new Set<i32 | string>();
for (let i = 0; i < 8; i++) {
  keys.add(i % 3);
  keys.add((i % 4).toString());
}
keys.delete("1");
console.log(`${keys.size} ${keys.has(1)} ${keys.has("1")} ${keys.has("3")} ${keys.has(3)}`);
for (const key of keys) console.log(`${typeof key} ${key}`);
