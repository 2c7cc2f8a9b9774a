// Every kind of value that crosses to and from the host. `check.mjs` uses it.

@external("./host.js", "tools.join")
declare function join(parts: string[], loud: bool): string;
@external("./host.js", "limit")
declare const limit: i32;
@external("./host.js", "twice")
declare function twice(x: f64): f64;
@external("env", "measure")
@external.js("return `${text}\n`.length + Number(extra);")
declare function measure(text: string, extra: u64): i32;
@external("env", "Math.hypot")
declare function hypot(a: f64, b: f64): f64;

export function useImports(): string {
  return join([limit.toString(), twice(4).toString(), measure("abc", 10).toString(), hypot(3, 4).toString()], true);
}

export const answer = 42;
export let counter: u32 = 0xffffffff;
export let title = "first";
export const ready = true;
export const primes = [2, 3].concat([5]);
export enum Colour { Red, Green = 5, Blue }

export function numbers(flag: bool, small: u8, big: u64): u64 {
  return flag ? big + small : 0;
}
export function largest(): u32 { return u32.MAX_VALUE; }
export function not(flag: bool): bool { return !flag; }
export function power(base: i32, exponent: i32 = 2): i32 { return base ** exponent; }

export function concat(a: string, b: string, c: string): string { return a + b + c; }
export function maybe(text: string | null): string | null { return text; }
export function fail(message: string): void { throw new Error(message); }

export function reverse(buffer: ArrayBuffer): ArrayBuffer { return Uint8Array.wrap(buffer).reverse().buffer; }
export function middle(values: Float64Array): Float64Array { return values.subarray(1, values.length - 1); }
export function clamp(values: Uint8ClampedArray): Uint8ClampedArray { return values; }
export function negate(values: Int64Array): Int64Array { return values.map((value: i64): i64 => -value); }
export function push(rows: string[][], last: string): string[][] {
  rows.push([last]);
  return rows;
}
export function flags(values: StaticArray<bool>): StaticArray<bool> { return values; }

class Tree {
  weight: i64;
  count: u16;
  label: string | null;
  children: Tree[] | null;
}
export function total(tree: Tree): Tree {
  const children = tree.children;
  for (let i = 0; children && i < children.length; i++) tree.weight += total(children[i]).weight;
  return tree;
}

class Account {
  private history: i32[] = [];
  constructor(public owner: string) {}
  add(amount: i32): string {
    this.history.push(amount);
    return `${this.owner}: ${this.history.join("+")}`;
  }
}
export function open(owner: string): Account { return new Account(owner); }
export function deposit(account: Account, amount: i32): string { return account.add(amount); }

// An export may have the name of something that the bindings use.
export function URL(): i32 { return 7; }
