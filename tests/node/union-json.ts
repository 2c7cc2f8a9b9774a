type Json = null | boolean | number | string | Json[] | Map<string, Json>;
function str(v: Json): string {
  if (v === null) return "null";
  if (Array.isArray(v)) return `[${v.map(str).join(",")}]`;
  if (v instanceof Map) return `{${[...v].map(([k, x]) => `"${k}":${str(x)}`).join(",")}}`;
  switch (typeof v) {
    case "string":
      return `"${v}"`;
    case "number":
      return `${v}`;
    case "boolean":
      return v ? "true" : "false";
  }
}
class P {
  pos = 0;
  constructor(private readonly s: string) {}
  private peek = (): string => this.s[this.pos] ?? "";
  private fail(what: string): never {
    throw new SyntaxError(`${what} at ${this.pos}`);
  }
  value(): Json {
    const c = this.peek();
    if (c === "[") {
      const out: Json[] = [];
      this.pos++;
      while (this.peek() !== "]") {
        out.push(this.value());
        if (this.peek() === ",") this.pos++;
      }
      this.pos++;
      return out;
    }
    if (c === "{") {
      const out = new Map<string, Json>();
      this.pos++;
      while (this.peek() !== "}") {
        const k = this.value();
        if (typeof k !== "string") this.fail("key");
        this.pos++;
        out.set(k, this.value());
        if (this.peek() === ",") this.pos++;
      }
      this.pos++;
      return out;
    }
    if (c === '"') {
      const end = this.s.indexOf('"', this.pos + 1);
      const t = this.s.slice(this.pos + 1, end);
      this.pos = end + 1;
      return t;
    }
    for (const [word, v] of [
      ["true", true],
      ["false", false],
      ["null", null],
    ] as [string, Json][])
      if (this.s.startsWith(word, this.pos)) {
        this.pos += word.length;
        return v;
      }
    const start = this.pos;
    while (this.peek() !== "" && "0123456789.".includes(this.peek())) this.pos++;
    return start < this.pos ? parseFloat(this.s.slice(start, this.pos)) : this.fail("value");
  }
}
for (const t of ['{"a":[1.5,true,null],"b":{"c":"d"}}', "[1.5,", "{1.5:2}"])
  try {
    console.log(str(new P(t).value()));
  } catch (e) {
    console.log(`${e}`);
  }
