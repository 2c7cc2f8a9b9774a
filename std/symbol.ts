// Symbols are small integers that pass for references. The well-known ones come first.

const FIRST_ID: usize = 13;
const WELL_KNOWN: string =
  "hasInstance isConcatSpreadable isRegExp iterator match replace search species split toPrimitive toStringTag unscopables";

let nextId: usize = FIRST_ID;
const descriptions = new Map<usize, string>();
const registry = new Map<string, usize>();

@final @unmanaged export abstract class _Symbol {
  toString(): string {
    const id = changetype<usize>(this);
    if (id < FIRST_ID) return "Symbol(" + WELL_KNOWN.split(" ")[<i32>id - 1] + ")";
    return "Symbol(" + (descriptions.has(id) ? descriptions.get(id) : "") + ")";
  }
}

export type symbol = _Symbol;

export function Symbol(description: string | null = null): symbol {
  const id = nextId++;
  if (nextId == 0) unreachable();
  if (description != null) descriptions.set(id, changetype<string>(description));
  return changetype<symbol>(id);
}

export namespace Symbol {
  export const hasInstance: symbol = changetype<symbol>(<usize>1);
  export const isConcatSpreadable: symbol = changetype<symbol>(<usize>2);
  export const isRegExp: symbol = changetype<symbol>(<usize>3);
  export const iterator: symbol = changetype<symbol>(<usize>4);
  export const match: symbol = changetype<symbol>(<usize>5);
  export const replace: symbol = changetype<symbol>(<usize>6);
  export const search: symbol = changetype<symbol>(<usize>7);
  export const species: symbol = changetype<symbol>(<usize>8);
  export const split: symbol = changetype<symbol>(<usize>9);
  export const toPrimitive: symbol = changetype<symbol>(<usize>10);
  export const toStringTag: symbol = changetype<symbol>(<usize>11);
  export const unscopables: symbol = changetype<symbol>(<usize>12);

  export function for(key: string): symbol {
    if (!registry.has(key)) registry.set(key, changetype<usize>(Symbol(key)));
    return changetype<symbol>(registry.get(key));
  }

  export function keyFor(sym: symbol): string | null {
    const id = changetype<usize>(sym);
    if (!descriptions.has(id)) return null;
    const key = descriptions.get(id);
    return registry.has(key) && registry.get(key) == id ? key : null;
  }
}
