const map = new Map<i32, string>();
for (let i = 0; i < 5; i++) map.set(i, "v" + i.toString());
for (const [key, value] of map) {
  console.log(`${key} ${value}`);
  if (key == 0) map.delete(1);
  if (key == 2) map.set(3, "changed");
  if (key == 3 && value == "changed") {
    map.delete(0);
    map.set(0, "again");
  }
}
