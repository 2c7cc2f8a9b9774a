// As in JavaScript and asc, `>>>` shifts the sign-extended 32 bits, and the result is then cut to size.
import { opaque } from "../optimizer/_opaque";

let byte = <i8>opaque(-128);
byte >>>= 1;
assert(byte == -64);
const short: i16 = <i16>opaque(-2) >>> 1;
assert(short == -1);
assert(<u8>opaque(255) >>> 1 == 127);
