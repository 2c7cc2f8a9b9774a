function fibonacci(n: i32): i32 {
  let [a, b] = [0, 1];
  while (n-- > 0) [a, b] = [b, a + b];
  return a;
}
const letters = ["a", "b", "c", "d", "e"];
for (let i = 0, j = letters.length - 1; i < j; i++, j--) [letters[i], letters[j]] = [letters[j], letters[i]];
console.log(`${fibonacci(30)} ${letters.join("")}`);
