import { Random } from "../programs/_random";

export function randomValues(): i32[] {
  const random = new Random(1);
  const values: i32[] = [];
  for (let i = 0; i < 10000; i++) values.push(random.below(1000));
  return values;
}
