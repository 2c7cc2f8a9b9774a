// The result of `&` on two `i8`s is an `i8`. asc takes it for one already, and does not wrap it.
import { opaque } from "../optimizer/_opaque";

assert(max<i8>(1, <i8>opaque(-129) & <i8>opaque(-1)) == 127);
