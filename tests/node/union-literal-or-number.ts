type Width = i32 | "auto" | "full";
function pixels(width: Width, available: i32): i32 {
  if (width === "auto") return available >> 1;
  if (width === "full") return available;
  return width;
}
const widths: Width[] = [30, "auto", "full", 0];
console.log(widths.map((width) => pixels(width, 200)).join(" "));
