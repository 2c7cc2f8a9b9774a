// Dynamic programming: the edit distance of two strings, with the whole table as an array of rows.
import { mix, Random } from "./_random";

function randomGene(length: i32, random: Random): string {
  const codes: i32[] = [];
  for (let i = 0; i < length; i++) codes.push("ACGT".charCodeAt(random.below(4)));
  return String.fromCharCodes(codes);
}

function editDistance(a: string, b: string): i32 {
  const table: i32[][] = [];
  for (let i = 0; i <= a.length; i++) {
    table.push(new Array<i32>(b.length + 1));
    table[i][0] = i;
  }
  for (let j = 0; j <= b.length; j++) table[0][j] = j;
  for (let i = 1; i <= a.length; i++) {
    for (let j = 1; j <= b.length; j++) {
      const cost = a.charCodeAt(i - 1) == b.charCodeAt(j - 1) ? 0 : 1;
      table[i][j] = min(min(table[i - 1][j], table[i][j - 1]) + 1, table[i - 1][j - 1] + cost);
    }
  }
  return table[a.length][b.length];
}

export function run(n: i32): i32 {
  const random = new Random(4);
  let checksum = 0;
  for (let round = 0; round < n * 40; round++) {
    const a = randomGene(300 + random.below(200), random);
    const b = randomGene(300 + random.below(200), random);
    checksum = mix(checksum, editDistance(a, b));
  }
  return checksum;
}
