function describe(n: i32): string {
  let text = "";
  switch (n) {
    case 0:
      try { text += "zero"; break; } finally { text += "!"; }
    case 1:
      try { text += "one"; } finally { text += ","; }
    case 2:
      try { if (n == 2) throw new Error("two"); } catch { text += "caught"; break; }
    default:
      text += "end";
  }
  return text;
}
console.log([0, 1, 2, 3].map((n) => describe(n)).join(" "));
