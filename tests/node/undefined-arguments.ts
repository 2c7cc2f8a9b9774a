function f(a: i32, b?: i32, c?: string, d: f64 = 2.5): string {
  return `${a} ${b} ${c} ${d} ${g(b)} ${h(c)}`;
}
function g(x: i32 = 11): i32 {
  return x;
}
function h(s: string = "dflt"): string {
  return s;
}
console.log(f(1));
console.log(f(1, 0));
console.log(f(1, undefined, "c"));
console.log(f(1, 2, undefined, undefined));
class A {
  constructor(
    public a?: i32,
    public b: string = "b",
  ) {}
  m(x: i32 = 3, y?: string): string {
    return `A${x}${y}`;
  }
}
class B extends A {
  constructor(a?: i32, b?: string) {
    super(a, b);
  }
  m(x: i32 = 4, y?: string): string {
    return `B${x}${y}${this.a}${this.b}`;
  }
}
const xs: A[] = [new A(), new B(), new B(1, "z")];
const u: i32 | undefined = xs.length > 9 ? 1 : undefined;
for (const x of xs) console.log(x.m() + x.m(u) + x.m(7, "y") + x.m(undefined, "q"));
const cb: (n?: i32) => string = (n) => `${n ?? "none"}`;
console.log(cb() + cb(0));
const cb2: (n?: i32) => i32 = g;
console.log(`${cb2()} ${cb2(2)}`);
let k = 5;
const cb3: (n?: i32) => i32 = (n = 6) => n + k;
console.log(`${cb3()} ${cb3(1)} ${cb3(undefined)}`);
