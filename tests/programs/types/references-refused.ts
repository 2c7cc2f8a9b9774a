// error
// flags: --enable reference-types --enable gc --enable stringref
class Holder { value: externref = null; } // here
export function run(any: anyref, eq: ref_eq, extern: externref, func: ref_func, text: ref_string): void {
  let a: eqref = any; // here
  let b: ref_i31 = eq; // here
  let c: anyref = extern; // here
  let d: anyref = func; // here
  let e: ref_extern = extern; // here
  let f: externref = text; // here
  let g: ref_stringview_wtf8 = text; // here
  let h: ref_any = null; // here
  new Holder();
}
