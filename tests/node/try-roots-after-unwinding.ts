function dive(depth: i32, path: string[]): string {
  const mine = [...path, "level" + depth.toString()];
  if (depth == 6) throw new Error(mine.join("/"));
  if (depth != 2) return dive(depth + 1, mine) + mine[0];
  try {
    return dive(depth + 1, mine);
  } catch (error) {
    const noise = mine.map((part) => part.toUpperCase());
    return `${(error as Error).message} ${noise.join("")} ${mine.join("")} `;
  }
}
for (let round = 0; round < 3; round++) console.log(dive(0, [`round${round}`]));
