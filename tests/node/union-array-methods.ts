const items: (i32 | string)[] = [1, "two", 3];
for (let i = 4; i < 14; i++) items.push(i % 3 == 0 ? `#${i}` : i);
items.unshift("zero");
console.log(`${items.indexOf("#6")} ${items.indexOf(3)} ${items.includes("3")} ${items.lastIndexOf(13)}`);
console.log(`${items.pop()} ${items.shift()} ${items.splice(1, 2).length}`);
const rank = (item: i32 | string): i32 => (typeof item == "string" ? -item.length : item);
console.log(items.slice().reverse().map((item) => `${item}`).join(" "));
console.log(items.sort((a, b) => rank(a) - rank(b)).join(" "));
