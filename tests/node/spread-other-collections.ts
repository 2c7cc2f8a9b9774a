const set = new Set<i32>();
set.add(3).add(1).add(3);
const typed = new Int32Array(2).fill(8);
const map = new Map<i32, string>();
map.set(5, "five").set(6, "six");
console.log([...set, ...typed, ...map.keys()].join(" "));
console.log([..."hey", ...map.values()].reverse().join(" "));
