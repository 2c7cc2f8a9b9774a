function groupBy<T, K>(items: T[], keyOf: (item: T) => K) {
  const groups = new Map<K, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return groups;
}
const words = ["one", "two", "three", "four", "five", "six"];
for (const [length, group] of groupBy(words, (word) => word.length)) console.log(`${length + 0} ${group.join(",")}`);
for (const [initial, group] of groupBy(words, (word) => word.charAt(0))) console.log(`${initial} ${group.length}`);
