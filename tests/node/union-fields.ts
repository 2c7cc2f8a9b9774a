class Cell {
  content: i32 | string | null = null;
}
function show(cell: Cell): string {
  const content = cell.content;
  if (content === null) return "-";
  return typeof content == "string" ? `"${content}"` : content.toString();
}
const cells = [new Cell(), new Cell(), new Cell()];
cells[0].content = 12;
cells[1].content = "a" + cells.length.toString();
console.log(cells.map((cell) => show(cell)).join(" "));
[cells[0].content, cells[2].content] = [cells[1].content, cells[0].content];
console.log(cells.map((cell) => show(cell)).join(" "));
