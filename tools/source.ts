// The text of generated declarations.

const WIDTH = 120;

export function floatLiteral(value: number): string {
  const text = String(value);
  return /[.e]/.test(text) ? text : `${text}.0`;
}

export const hex = (value: number | bigint): string => `0x${value.toString(16)}`;

export function floatBits(value: number): bigint {
  const view = new DataView(new ArrayBuffer(8));
  view.setFloat64(0, value);
  return view.getBigUint64(0);
}

export function singleBits(value: number): bigint {
  const view = new DataView(new ArrayBuffer(4));
  view.setFloat32(0, value);
  return BigInt(view.getUint32(0));
}

export const integer = (name: string, value: number): string => `export const ${name}: i32 = ${value};`;

/** Floats of one value, one name each. */
export function floats(about: string, names: string[], values: number[]): string {
  const lines = names.map((name, index) => `export const ${name}: f64 = ${floatLiteral(values[index])};`);
  return [`/** ${about} */`, ...lines].join("\n");
}

/** Static data, and a constant for its address. */
export function table(about: string, name: string, type: string, items: (number | bigint)[]): string {
  const lines = [" "];
  for (const item of items) {
    const text = ` ${hex(item)},`;
    if (lines[lines.length - 1].length + text.length > WIDTH) lines.push(" ");
    lines[lines.length - 1] += text;
  }
  return `/** ${about} */\nexport const ${name}: usize = memory.data<${type}>([\n${lines.join("\n")}\n]);`;
}
