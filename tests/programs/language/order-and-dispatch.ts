// The expected texts are what Node gives for the same code.
let log = "";
function note(text: string): i32 { log += text; return 0; }
class Base {
  a: i32 = note("a");
  constructor() { note("A"); this.hook(); }
  hook(): void { note("h"); }
}
class Middle extends Base {
  b: i32 = note("b");
  constructor(public p: i32 = note("p")) { note("0"); super(); note("B"); }
  hook(): void { note("H"); }
}
class Leaf extends Middle { c: i32 = note("c"); }
new Leaf();
assert(log == "p0aAHbBc");

let index = 0;
const values = [1, 2, 3];
values[index++] = values[index++] + 10;
assert(values[0] == 12 && index == 2);
@inline function square(x: i32): i32 { x++; return x * x; }
assert(square(index) + square(index++) == 18 && index == 3);

interface Cell { get value(): i32; set value(x: i32); same<T>(x: T): T; }
abstract class Plain implements Cell {
  stored: i32 = 1;
  get value(): i32 { return this.stored; }
  set value(x: i32) { this.stored = x; }
  same<T>(x: T): T { return x; }
  abstract pick(a: i32 = 4): i32;
  static one(): i32 { return 1; }
}
class Scaled extends Plain {
  get value(): i32 { return super.value * 10; }
  set value(x: i32) { super.value = x + 1; }
  pick(a: i32 = 5): i32 { return a; }
}
class Summed extends Scaled { pick(a: i32 = 6): i32 { return super.pick() + a; } }
const cell: Cell = new Summed();
cell.value += 1;
assert(cell.value == 120 && cell.same<f32>(1) == 1 && (<Plain>cell).pick() == 11 && Summed.one() == 1);

function defaults(a: i32, b: i32 = a * 2, text: string = `${b}`): string { return text; }
let indirect = defaults;
assert(defaults(2) == "4" && indirect(3) == "6" && indirect(3, 1) == "1");

let shadowed = 1;
function scopes(): i32 {
  let sum = shadowed;
  { let shadowed = 5; sum += shadowed; }
  for (let shadowed = 0; shadowed < 2; shadowed++) sum += shadowed;
  return sum + shadowed;
}
assert(scopes() == 8);
