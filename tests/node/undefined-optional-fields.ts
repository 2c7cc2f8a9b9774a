interface Options {
  width?: i32;
  title?: string;
  onDone?: (n: i32) => void;
  nested?: { deep?: i32[] };
}
const DEFAULTS = { width: 80, title: "t" };
function run(o: Options = {}): string {
  const { width = 10, title, nested: { deep = [1] } = {} } = o;
  o.onDone?.(width);
  const merged = { ...DEFAULTS, ...o };
  return `${width} ${title} ${deep} ${merged.width} ${merged.title} ${o.nested?.deep?.[0]}`;
}
console.log(run());
console.log(run({ width: 0, onDone: (n) => console.log(`done${n}`) }));
console.log(run({ title: "x", nested: { deep: [5, 6] } }));
console.log(run(DEFAULTS));
{
  interface Plugin {
    name: string;
    priority?: i32;
    init?: () => string;
  }
  class A implements Plugin {
    name = "a";
  }
  class B implements Plugin {
    name = "b";
    priority = 2;
    init = () => this.name + "!";
  }
  const ps: Plugin[] = [new A(), new B(), { name: "c", priority: 0 }];
  for (const p of ps) console.log(`${p.name} ${p.priority} ${p.init?.()}`);
}
