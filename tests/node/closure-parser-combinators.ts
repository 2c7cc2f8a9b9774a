type Parser<T> = (text: string, at: i32) => [T, i32] | null;
function digit(): Parser<i32> {
  return (text, at) => {
    const value = at < text.length ? "0123456789".indexOf(text.charAt(at)) : -1;
    if (value < 0) return null;
    return [value, at + 1];
  };
}
function many<T>(item: Parser<T>): Parser<T[]> {
  return (text, at) => {
    const items: T[] = [];
    for (let step = item(text, at); step != null; step = item(text, at)) {
      items.push(step[0]);
      at = step[1];
    }
    return [items, at];
  };
}
const [digits, end] = many<i32>(digit())("x407y1", 1)!;
console.log(`${digits.join("-")} ends at ${end}`);
