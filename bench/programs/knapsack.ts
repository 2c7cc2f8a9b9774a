// Dynamic programming: the 0/1 knapsack, with two rows that change places.
import { mix, Random } from "./_random";

class Item {
  constructor(public weight: i32, public value: i32) {}
}

function bestValue(items: Item[], capacity: i32): i32 {
  let previous = new Array<i32>(capacity + 1).fill(0);
  let current = new Array<i32>(capacity + 1).fill(0);
  for (let i = 0; i < items.length; i++) {
    const item = items[i];
    for (let room = 0; room < item.weight; room++) current[room] = previous[room];
    for (let room = item.weight; room <= capacity; room++) {
      current[room] = max(previous[room], previous[room - item.weight] + item.value);
    }
    const row = previous;
    previous = current;
    current = row;
  }
  return previous[capacity];
}

export function run(n: i32): i32 {
  const random = new Random(5);
  let checksum = 0;
  for (let round = 0; round < n * 5; round++) {
    const items: Item[] = [];
    for (let i = 0; i < 500; i++) items.push(new Item(1 + random.below(400), 1 + random.below(1000)));
    checksum = mix(checksum, bestValue(items, 15000 + random.below(5000)));
  }
  return checksum;
}
