abstract class Shape {
  abstract readonly kind: string;
  abstract area(): f64;
  toString() {
    return `${this.kind}(${this.area()})`;
  }
  static biggest(...ss: Shape[]) {
    return ss.reduce((a, b) => (a.area() >= b.area() ? a : b));
  }
}
class Sq extends Shape {
  readonly kind = "sq";
  constructor(private s: f64) {
    super();
  }
  area() {
    return this.s ** 2;
  }
}
class Ci extends Shape {
  readonly kind = "ci";
  constructor(readonly r: f64) {
    super();
    if (r < 0) throw new RangeError("neg");
  }
  area() {
    return 3.5 * this.r;
  }
}
const ss = [new Sq(1.5), new Ci(1.5)];
console.log(`${Shape.biggest(...ss)}`);
console.log(
  ss
    .filter((s): s is Ci => s instanceof Ci)
    .map((c) => c.r)
    .join(),
);
console.log(`${ss.find((s) => s.area() > 99)}`);
interface Visitor<R> {
  sq(s: Sq): R;
  ci(c: Ci): R;
}
function visit<R>(s: Shape, v: Visitor<R>): R {
  return s instanceof Sq ? v.sq(s) : v.ci(s as Ci);
}
console.log(ss.map((s) => visit(s, { sq: () => "S", ci: (c) => `C${c.r}` })).join());
