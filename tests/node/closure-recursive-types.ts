type State = (c: string) => State | null;
let log = "";
const a: State = (c) => {
  log += "a";
  return c == "x" ? b : a;
};
const b: State = (c) => {
  log += "b";
  return c == "." ? null : b;
};
let s: State | null = a;
for (const c of "1x2.3") s = s?.(c) ?? null;
console.log(log + `${s === null}`);
type Thunk = () => Thunk | i32;
function loop(n: i32, acc: i32): Thunk | i32 {
  return n == 0 ? acc : () => loop(n - 1, acc + n);
}
let t = loop(100, 0);
while (typeof t === "function") t = t();
console.log(`${t}`);
