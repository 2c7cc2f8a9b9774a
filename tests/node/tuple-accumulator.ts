function partition<T>(items: T[], test: (item: T) => boolean): [T[], T[]] {
  const start: [T[], T[]] = [[], []];
  return items.reduce<[T[], T[]]>(
    ([yes, no], item) => (test(item) ? [[...yes, item], no] : [yes, [...no, item]]),
    start
  );
}
const [short, long] = partition<string>(["a", "tree", "of", "words"], (word) => word.length < 3);
console.log(`${short.join(" ")} | ${long.join(" ")}`);
