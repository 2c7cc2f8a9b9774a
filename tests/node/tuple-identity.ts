const entry: [string, i32] = ["a", 1];
const alias = entry;
const copy: [string, i32] = [entry[0], entry[1]];
function rename(pair: [string, i32]): void {
  pair[0] += "b";
  pair[1]++;
}
rename(alias);
console.log(`${entry[0]}${entry[1]} ${copy[0]}${copy[1]} ${entry == alias} ${entry == copy}`);
