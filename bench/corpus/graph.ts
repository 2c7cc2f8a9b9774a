import { BigInt, Bytes, Entity, Value } from "@graphprotocol/graph-ts";
import { size } from "./_size";

export function run(n: i32): i32 {
  let sum = 0;
  for (let i = 0; i < size(n, 12000); i++) {
    const entity = new Entity();
    entity.set("count", Value.fromI32(i));
    entity.setBytes("id", Bytes.fromHexString("0xdeadbeef"));
    sum += entity.getI32("count") + entity.getBytes("id").length;
    sum += BigInt.compare(BigInt.fromI32(i), BigInt.fromI32(5));
  }
  return sum;
}
