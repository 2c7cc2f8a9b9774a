import { sign, signKeypairFromSeed, signPublicKey, signVerify } from "wasm-crypto/assembly/crypto";
import { size } from "./_size";

export function run(n: i32): i32 {
  const pair = signKeypairFromSeed(new Uint8Array(32)), key = signPublicKey(pair);
  const message = new Uint8Array(100);
  let hash = 0;
  for (let i = 0; i < size(n, 2); i++) {
    message[0] = i;
    const signature = sign(message, pair);
    assert(signVerify(signature, message, key));
    for (let j = 0; j < signature.length; j++) hash = hash * 31 + signature[j];
  }
  return hash;
}
