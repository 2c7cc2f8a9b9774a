function zip<A, B>(left: A[], right: B[]): [A, B][] {
  return left.slice(0, right.length).map((item, i): [A, B] => [item, right[i]]);
}
function flip<A, B>([a, b]: [A, B]): [B, A] {
  return [b, a];
}
for (const pair of zip([1, 2, 3], ["one", "two"])) {
  const [word, n] = flip(pair);
  console.log(`${word} is ${n}`);
}
