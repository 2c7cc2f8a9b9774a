const map = new Map<i32, i32>();
map.set(1, 0);
const visited: i32[] = [];
for (const [key, depth] of map) {
  visited.push(key);
  map.delete(key);
  if (depth < 6) map.set(2 * key, depth + 1).set(2 * key + 1, depth + 1);
  if (key == 40) {
    for (let i = 1000; i < 1300; i++) map.set(i, 9);
    for (let i = 1000; i < 1298; i++) map.delete(i);
  }
}
console.log(`${visited.join(" ")} leaves ${map.size}`);
