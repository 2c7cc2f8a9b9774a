type Sign = -1 | 0 | 1;
function sign(n: i32): Sign {
  return n < 0 ? -1 : n > 0 ? 1 : 0;
}
function word(value: Sign): string {
  switch (value) {
    case -1: return "below";
    case 0: return "at";
    case 1: return "above";
  }
}
for (const n of [-7, 0, 12]) console.log(`${word(sign(n))} ${sign(n) * n}`);
