import { u128, u256 } from "as-bignum/assembly";
import { digest } from "./_digest";
import { size } from "./_size";

export function run(n: i32): i32 {
  const modulus = u128.from("1000000000000000003"), factor = u128.from("6364136223846793005");
  let state = u128.One;
  for (let i = 0; i < size(n, 1500); i++) state = (state * factor + u128.from(i)) % modulus;
  return digest(state.toString() + u256.fromU128(state).toString());
}
