// Text: counting the words of a document in a `Map`, and a report of the commonest.
import { mix, Random } from "./_random";

class WordCount {
  constructor(public word: string, public count: i32) {}
}

function randomDocument(random: Random): string {
  const vocabulary: string[] = [];
  for (let i = 0; i < 3000; i++) {
    let word = String.fromCharCode((random.below(8) == 0 ? 65 : 97) + random.below(26));
    for (let left = 1 + random.below(9); left > 0; left--) word += String.fromCharCode(97 + random.below(26));
    vocabulary.push(word);
  }
  const lines: string[] = [];
  for (let i = 0; i < 3000; i++) {
    const line: string[] = [];
    for (let left = 4 + random.below(12); left > 0; left--) {
      line.push(vocabulary[random.below(1 + random.below(vocabulary.length))]);
    }
    lines.push(line.join(" "));
  }
  return lines.join("\n");
}

function report(document: string): string {
  const counts = new Map<string, i32>();
  const lines = document.split("\n");
  for (let i = 0; i < lines.length; i++) {
    const words = lines[i].toLowerCase().split(" ");
    for (let j = 0; j < words.length; j++) {
      const word = words[j];
      counts.set(word, counts.has(word) ? counts.get(word) + 1 : 1);
    }
  }
  const ranking: WordCount[] = [];
  const words = counts.keys();
  for (let i = 0; i < words.length; i++) ranking.push(new WordCount(words[i], counts.get(words[i])));
  ranking.sort((a, b) => b.count - a.count || (a.word < b.word ? -1 : 1));
  return ranking.slice(0, 200).map<string>((entry) => `${entry.word}: ${entry.count}`).join("\n");
}

export function run(n: i32): i32 {
  const random = new Random(16);
  let checksum = 0;
  for (let round = 0; round < n * 3; round++) {
    const text = report(randomDocument(random));
    for (let i = 0; i < text.length; i++) checksum = mix(checksum, text.charCodeAt(i));
  }
  return checksum;
}
