// A variable that a loop only appends to grows in place. No other holder of its text may see that.
function kept(rounds: i32): string[] {
  const seen: string[] = [];
  let text = "";
  for (let round = 0; round < rounds; round++) {
    for (let i = 0; i < round; i++) text += `${i}`;
    seen.push(text);
    const copy = text;
    for (let i = 0; i < 2; i++) text += i == round ? "" : "é";
    seen.push(copy);
    if (round == 4) text = "short";
  }
  return seen;
}
console.log(kept(12).join("|"));

function padded(start: string, count: i32): string {
  while (count-- > 0) start += ".";
  return start;
}
const base = "base";
console.log(`${padded(base, 0)} ${padded(base, 3)} ${padded(base, 40).length} ${base}`);

function until(source: string, end: string): string {
  let word = "";
  for (const character of source) {
    if (character == end) return word;
    word += character;
  }
  return word + "?";
}
console.log(until("one 😀,two", ",") + until("three", ","));

function piece(i: i32): string {
  if (i == 5) throw new Error("five");
  return `<${i}>`;
}
function interrupted(): string {
  let text = "a";
  try {
    for (let i = 0; i < 9; i++) text += piece(i);
  } catch {
    text += text;
  } finally {
    console.log(text);
  }
  rows: for (let row = 0; row < 3; row++) {
    for (let column = 0; ; column++) {
      if (column > row) continue rows;
      text += "x";
    }
  }
  return text;
}
console.log(interrupted());

function watched(): string {
  let text = "";
  const length = (): i32 => text.length;
  for (let i = 0; i < 12; i++) text += `${length()}`;
  return text;
}
function doubled(): string {
  let text = "ab";
  for (let i = 0; i < 3; i++) text += "c";
  for (let i = 0; i < 3; i++) text += text;
  return text;
}
function shadowed(): string {
  let text = "outer";
  const lines: string[] = [];
  for (let row = 0; row < 3; row++) {
    let text = "";
    for (let i = 0; i <= row; i++) text += "*";
    lines.push(text);
  }
  for (let i = 0; i < 2; i++) {
    let text = 1;
    for (let j = 0; j < 2; j++) text += j;
    lines.push(`${text}`);
  }
  for (let i = 0; i < 2; i++) text += "!";
  return lines.join() + text;
}
console.log(`${watched()} ${doubled()} ${shadowed()}`);
