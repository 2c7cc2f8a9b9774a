function lastOf(words: string[]): string {
  let word = "none";
  for (word of words) {
    if (word.startsWith("!")) break;
  }
  return word;
}
console.log(`${lastOf([])} ${lastOf(["a", "b"])} ${lastOf(["a", "!b", "c"])}`);
