import { JSON } from "assemblyscript-json/assembly";
import { digest } from "./_digest";
import { size } from "./_size";

export function run(n: i32): i32 {
  let hash = 0;
  for (let i = 0; i < size(n, 1500); i++) {
    const text = `{"hello":"wor\\nld","v":[1,2.5,-3e2,true,null,{"a":{"b":[]}}],"i":${i}}`;
    hash ^= digest(JSON.parse(text).stringify());
  }
  return hash;
}
