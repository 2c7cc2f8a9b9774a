function divide(a: i32, b: i32): [i32, i32] {
  return [(a / b) | 0, a % b];
}
function euclid(a: i32, b: i32): [i32, i32, i32] {
  if (b == 0) return [a, 1, 0];
  const [quotient, remainder] = divide(a, b);
  const [gcd, x, y] = euclid(b, remainder);
  return [gcd, y, x - quotient * y];
}
const result = euclid(240, 46);
console.log(`${result[0]} ${result[1]} ${result[2]} ${result.length}`);
