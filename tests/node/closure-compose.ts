function compose<A, B, C>(f: (a: A) => B, g: (b: B) => C): (a: A) => C {
  return (a) => g(f(a));
}
function double(n: i32): i32 { return n * 2; }
const bars = compose<i32, i32, string>(double, (n) => "|".repeat(n));
const width = compose<i32, string, i32>(bars, (text) => text.length + 1);
console.log(`${bars(2)} ${width(5)}`);
