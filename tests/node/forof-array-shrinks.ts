const names = ["a", "b", "c", "d", "e", "f"];
for (const name of names) console.log(name + names.pop()!);
const numbers = [1, 2, 3, 4, 5, 6];
for (const n of numbers) {
  if (n % 2 == 0) numbers.shift();
  console.log(`${n}`);
}
for (const n of numbers) {
  numbers.length = 0;
  console.log(`last ${n}`);
}
