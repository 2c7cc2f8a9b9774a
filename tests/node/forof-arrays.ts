function total<T>(items: T[], weigh: (item: T) => i32): i32 {
  let sum = 0;
  for (const item of items) sum += weigh(item);
  return sum;
}
console.log(`${total<i32>([1, 2, 3], (n) => n * n)} ${total<string>(["ab", "cde"], (s) => s.length)}`);
console.log(`${total<i32[]>([[1], [], [2, 3]], (row) => total<i32>(row, (n) => n))} ${total<i32>([], (n) => n)}`);
