import { decode, encode } from "as-base64/assembly";
import { digest } from "./_digest";
import { size } from "./_size";

export function run(n: i32): i32 {
  const bytes = new Uint8Array(size(n, 400000));
  for (let i = 0; i < bytes.length; i++) bytes[i] = i * 31 + 7;
  const text = encode(bytes), back = decode(text);
  for (let i = 0; i < bytes.length; i++) assert(back[i] == bytes[i]);
  return digest(text);
}
