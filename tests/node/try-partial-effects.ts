function checked(n: i32): i32 {
  if (n == 3) throw new Error("three");
  return n;
}
function main(): void {
  const squares = [0, 0, 0, 0, 0];
  let sum = 0;
  let i = 0;
  try {
    for (; i < 5; i++) {
      sum += 100;
      squares[i] = checked(i) * i;
      sum += 1;
    }
  } catch {
    console.log(`${i} ${sum} ${squares.join(",")}`);
  }
  try { sum = checked(1) + checked(3) + i++; } catch { console.log(`${i} ${sum}`); }
}
main();
