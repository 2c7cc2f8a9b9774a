type Expr =
  | { t: "num"; v: f64 }
  | { t: "var"; name: string }
  | { t: "bin"; op: "+" | "-" | "*" | "<"; l: Expr; r: Expr }
  | { t: "if"; c: Expr; a: Expr; b: Expr }
  | { t: "fn"; p: string; body: Expr }
  | { t: "call"; f: Expr; args: Expr[] }
  | { t: "let"; name: string; v: Expr; body: Expr };
type Value = f64 | boolean | Closure;
type Closure = (x: Value) => Value;
class Env {
  vars = new Map<string, Value>();
  constructor(readonly parent: Env | null = null) {}
  get(n: string): Value {
    return this.vars.get(n) ?? this.parent?.get(n) ?? fail(`unbound ${n}`);
  }
}
function fail(m: string): never {
  throw new TypeError(m);
}
const num = (v: f64): Expr => ({ t: "num", v });
const id = (name: string): Expr => ({ t: "var", name });
function ev(e: Expr, env: Env): Value {
  switch (e.t) {
    case "num":
      return e.v;
    case "var":
      return env.get(e.name);
    case "bin": {
      const [l, r] = [ev(e.l, env), ev(e.r, env)];
      if (typeof l !== "number" || typeof r !== "number") fail("nan");
      return e.op === "+" ? l + r : e.op === "-" ? l - r : e.op === "*" ? l * r : l < r;
    }
    case "if":
      return ev(ev(e.c, env) ? e.a : e.b, env);
    case "fn":
      return (x) => {
        const inner = new Env(env);
        inner.vars.set(e.p, x);
        return ev(e.body, inner);
      };
    case "call":
      return e.args.reduce((f: Value, a) => (typeof f === "function" ? f(ev(a, env)) : fail("nofn")), ev(e.f, env));
    case "let": {
      const { name, v, body } = e;
      const inner = new Env(env);
      inner.vars.set(name, ev(v, inner));
      return ev(body, inner);
    }
  }
}
const fact: Expr = {
  t: "let",
  name: "f",
  v: {
    t: "fn",
    p: "n",
    body: {
      t: "if",
      c: { t: "bin", op: "<", l: id("n"), r: num(1) },
      a: num(0.5),
      b: {
        t: "bin",
        op: "*",
        l: id("n"),
        r: { t: "call", f: id("f"), args: [{ t: "bin", op: "-", l: id("n"), r: num(2) }] },
      },
    },
  },
  body: { t: "call", f: id("f"), args: [num(5)] },
};
for (const e of [fact, id("q"), { t: "call", f: num(1), args: [num(1)] } as Expr]) {
  try {
    const v = ev(e, new Env());
    console.log(typeof v === "function" ? "fn" : `${v}`);
  } catch (err) {
    if (err instanceof TypeError) console.log(err.message);
    else throw err;
  }
}
