class Trie {
  children: (Trie | null)[] = [null, null, null];
  words: string[] | null = null;
}
const root = new Trie();
for (const word of ["abc", "ab", "cab", "ab"]) {
  let node = root;
  for (const letter of word) node = node.children[letter.charCodeAt(0) - 97] ??= new Trie();
  (node.words ??= []).push(word);
}
console.log(root.children[0]?.children[1]?.words?.join("+") ?? "none");
console.log(root.children[1]?.children[1]?.words?.join("+") ?? "none");
console.log(`${root.children[2]?.words?.length ?? 0}`);
