function reachable(start: i32, next: (n: i32) => i32[]): Set<i32> {
  const seen = new Set<i32>();
  seen.add(start);
  for (const n of seen) {
    for (const successor of next(n)) seen.add(successor);
  }
  return seen;
}
function main(modulus: i32): void {
  console.log([...reachable(1, (n) => [(n * 2) % modulus, (n * 5) % modulus])].join(" "));
}
main(63);
