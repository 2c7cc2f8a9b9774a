// flags: --enable reference-types --enable gc
function eqOf(value: ref_i31): ref_eq { return value; }
function anyOf(value: eqref): anyref { return value; }
function fromStruct(value: structref): eqref { return value; }
function fromArray(value: arrayref): anyref { return value; }
function named(): void {}

let stored: anyref = null;
assert(!stored && stored == null);
const seven = i31.new(7);
stored = anyOf(eqOf(seven));
assert(stored != null && i31.get(seven) == 7 && eqOf(seven) == i31.new(7) && eqOf(seven) != i31.new(8));
assert(!fromStruct(null) && !fromArray(null));

let target: funcref = null;
target = named;
const present: ref_func = target!;
assert(present && isReference<externref>() && isNullable<externref>() && !isNullable<ref_extern>());
