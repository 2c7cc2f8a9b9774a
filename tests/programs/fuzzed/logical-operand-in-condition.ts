// As in JavaScript, `||` and `&&` give an operand, also inside a condition. asc makes a `bool` of it there.
import { opaque } from "../optimizer/_opaque";

const zero = opaque(0), minusThree = opaque(-3);
if ((zero || minusThree) > 0) assert(false);
if ((1 && minusThree) != -3) assert(false);
