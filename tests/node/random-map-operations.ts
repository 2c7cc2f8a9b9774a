// Applies seeded random operations to a map and a set, also from inside loops over them.
let seed = 3;
function below(limit: i32): i32 {
  seed = (seed * 75 + 74) % 65537;
  return seed % limit;
}

function exercise<K>(make: (n: i32) => K): void {
  const map = new Map<K, i32>();
  const set = new Set<K>();
  let range = 8;
  const change = (): void => {
    const operation = below(200);
    if (operation < 100) {
      map.set(make(below(range)), operation);
      set.add(make(below(range)));
    } else if (operation < 198) {
      const key = make(below(range));
      if (map.delete(key) != set.delete(key)) set.delete(make(below(range)));
    } else if (operation == 198) {
      for (let n = below(4); n < range; n++) map.delete(make(n));
    } else if (below(4) == 0) {
      map.clear();
      set.clear();
    }
  };
  for (let round = 0; round < 30; round++) {
    range = 4 << below(8);
    for (let left = below(range); left > 0; left--) change();
    let line = "";
    for (const [key, value] of map) {
      line += `${key}=${value}${set.has(key) ? "+" : " "}`;
      for (let left = below(3); left > 0; left--) change();
    }
    for (const key of set) {
      line += `${key}:${map.has(key) ? map.get(key)! : -1} `;
      if (below(2) == 0) change();
    }
    console.log(`${map.size} ${set.size} ${line}`);
  }
}

exercise<i32>((n) => (n - 9) * 4096);
exercise<string>((n) => "k".repeat(n % 11) + n.toString());
