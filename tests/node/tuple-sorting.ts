const counts = new Map<string, i32>();
for (const word of "the cat and the dog and the bird".split(" ")) {
  counts.set(word, counts.has(word) ? counts.get(word)! + 1 : 1);
}
const ranking = [...counts].sort(([, a], [, b]) => b - a);
console.log(ranking.map(([word, count]) => `${word}:${count}`).join(" "));
