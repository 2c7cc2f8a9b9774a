const grid = [[1, 2, -1, 3], [4, 0, 5], [6, 99, 7], [8]];
let seen = "";
rows: for (const row of grid) {
  for (const cell of row) {
    if (cell < 0) break;
    if (cell == 0) continue rows;
    if (cell == 99) break rows;
    if (cell == 2) continue;
    seen += cell.toString();
  }
  seen += "/";
}
console.log(seen);
