import { Variant } from "as-variant/assembly";
import { Virtual } from "as-virtual/assembly";
import { digest } from "./_digest";
import { size } from "./_size";

export function run(n: i32): i32 {
  const values = new Array<Variant>();
  for (let i = 0; i < size(n, 150000); i++) values.push(i & 1 ? Variant.from(i) : Variant.from(i.toString()));
  let sum = digest(new Virtual<string>("foo bar", 6).copyOut());
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    sum += value.is<string>() ? digest(value.get<string>()) : value.get<i32>();
  }
  return sum;
}
