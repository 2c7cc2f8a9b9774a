const stock = new Map<string, i32>();
stock.set("nuts", 3).set("bolts", 5).set("pins", 0).set("nuts", 4);
for (const entry of stock) console.log(`${entry[0]}=${entry[1]}`);
for (const [name, count] of stock.entries()) console.log(name.repeat(count));
for (const [, count] of stock) console.log(`${count}`);
for (const name of stock.keys()) console.log(name);
for (const count of stock.values()) console.log(`${count}`);
