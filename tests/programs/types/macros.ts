class Grid {
  @operator("[]") at(key: u16): string { return ""; }
}
class Plain {}
const ADDRESS = ASC_TARGET == 2 ? "u64" : "u32";

assert(nameof<native<bool>>() == "u32" && nameof<native<u8>>() == "u32" && nameof<native<u16>>() == "u32");
assert(nameof<native<i8>>() == "i32" && nameof<native<i16>>() == "i32" && nameof<native<i32>>() == "i32");
assert(nameof<native<i64>>() == "i64" && nameof<native<u64>>() == "u64");
assert(nameof<native<f32>>() == "f32" && nameof<native<f64>>() == "f64" && nameof<native<v128>>() == "v128");
assert(nameof<native<Plain>>() == ADDRESS && nameof<native<usize>>() == ADDRESS);

assert(nameof<indexof<f64[]>>() == "i32" && nameof<valueof<f64[]>>() == "f64");
assert(nameof<indexof<Uint8Array>>() == "i32" && nameof<valueof<Uint8Array>>() == "u8");
assert(nameof<indexof<Map<string, i64>>>() == "String" && nameof<valueof<Map<string, i64>>>() == "i64");
assert(nameof<indexof<Grid>>() == "u16" && isString<valueof<Grid>>());
assert(nameof<valueof<valueof<i16[][]>>>() == "i16");

assert(nameof<returnof<(a: i32) => f32>>() == "f32" && isVoid<returnof<() => void>>());
function call<F>(f: F): returnof<F> {
  return f();
}
assert(call((): i64 => 1 << 40) == 1099511627776);
assert(isNullable<Plain | null>() && !isNullable<nonnull<Plain | null>>());
