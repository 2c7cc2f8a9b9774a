// flags: --disable simd,sign-extension,nontrapping-f2i,bulk-memory,mutable-globals
// Code for which the later instructions would be chosen. The compiler validates against exactly the features left.

let zero = <i32>memory.grow(0) - <i32>memory.size();

assert(<i32><i8>(zero + 200) == -56 && <i64><i16>(<i64>zero + 40000) == -25536);
assert(<i64><i32>(<i64>zero + 0x180000000) == -0x80000000);
assert(<i32>(<f64>zero - 7.9) == -7 && <u64>(<f32>zero + 1e10) == 10000000000);

const bytes = new Uint8Array(zero + 70);
for (let i = 0; i < bytes.length; i++) bytes[i] = <u8>(3 * i);
bytes.copyWithin(1, 0, 40).copyWithin(50, 53).fill(9, 20, 37);
assert(bytes[1] == 0 && bytes[19] == 54 && bytes[36] == 9 && bytes[40] == 117 && bytes[66] == 207);

const text = "ab".repeat(zero + 40) + "É";
assert(text.indexOf("bÉ") == 79 && text.toLowerCase().endsWith("abé"));
assert(String.UTF8.decode(String.UTF8.encode(text)) == text);
assert(parseFloat((<f64>zero + 0.1 + 0.2).toString()) == 0.30000000000000004);
assert([5, zero, -3, 8].sort().join() == "-3,0,5,8");
