import { MpZ } from "@hypercubed/as-mpz/assembly";
import { digest } from "./_digest";
import { size } from "./_size";

export function run(n: i32): i32 {
  let term = MpZ.from(3).mul(MpZ.from(10).pow(size(n, 2000))), sum = term;
  for (let i: u32 = 1; !term.eqz(); i += 2) {
    term = term.mul(i).div((i + 1) * 4);
    sum += term.div(i + 2);
  }
  return digest(sum.toString());
}
