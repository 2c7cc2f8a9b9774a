const map = new Map<string, i32>();
map.set("a", 1).set("b", 2).set("c", 3);
for (const [key, value] of map) {
  console.log(`${key} ${value}`);
  if (key == "b") {
    map.clear();
    map.set("x", 10).set("y", 20);
  }
  if (key == "y") map.clear();
}
console.log(`${map.size}`);
