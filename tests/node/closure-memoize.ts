function memoize<K, V>(compute: (key: K) => V): (key: K) => V {
  const cache = new Map<K, V>();
  return (key) => {
    if (!cache.has(key)) cache.set(key, compute(key));
    return cache.get(key)!;
  };
}
function main(): void {
  let misses = 0;
  const shout = memoize<string, string>((word) => { misses++; return word.toUpperCase(); });
  for (const word of "a b a c b a".split(" ")) console.log(shout(word));
  console.log(`${misses} misses`);
}
main();
