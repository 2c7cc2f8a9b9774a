const set = new Set<string>();
for (const letter of "abcde") set.add(letter);
for (const first of set) {
  let line = first + ":";
  for (const second of set) {
    line += second;
    if (second == first) set.delete(second);
  }
  console.log(line);
}
