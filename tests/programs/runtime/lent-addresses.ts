// A local lives until its function returns, whichever function takes its address.
import { churn } from "./_garbage";

@noinline function numbers(first: i32): Int32Array {
  const values = new Int32Array(4);
  for (let i = 0; i < 4; i++) values[i] = first + i;
  return values;
}

@noinline function addressOf(values: Int32Array): usize {
  return values.dataStart;
}

function returned(): i32 {
  const values = numbers(10);
  const address = addressOf(values);
  churn();
  return load<i32>(address, 4);
}
assert(returned() == 11);

class Cursor {
  position: usize;

  constructor(buffer: ArrayBuffer) {
    this.position = changetype<usize>(buffer);
  }

  next(): i32 {
    this.position += 4;
    return load<i32>(this.position - 4);
  }
}

@noinline function cursorOver(values: Int32Array): Cursor {
  return new Cursor(values.buffer);
}

function stored(): i32 {
  const values = numbers(20);
  const cursor = cursorOver(values);
  let sum = 0;
  for (let i = 0; i < 4; i++) {
    churn();
    sum += cursor.next();
  }
  return sum;
}
assert(stored() == 86);

const addresses: usize[] = [];

class Source {
  remember(values: Int32Array): void {}
}

class Recorder extends Source {
  remember(values: Int32Array): void {
    addresses.push(values.dataStart + 8);
  }
}

@noinline function throughOverride(source: Source): i32 {
  const values = numbers(30);
  source.remember(values);
  churn();
  return addresses.length ? load<i32>(addresses[0]) : 0;
}
assert(throughOverride(new Source()) == 0 && throughOverride(new Recorder()) == 32);

class Reader {
  start: usize;

  constructor(public values: Int32Array) {
    this.start = values.dataStart;
  }
}

@noinline function reader(first: i32): Reader {
  return new Reader(numbers(first));
}

let current: usize = 0;

@noinline function readCurrent(): i32 {
  churn();
  return load<i32>(current);
}

function throughField(): i32 {
  const owner = reader(40);
  current = owner.start;
  return readCurrent();
}
assert(throughField() == 40);

// A literal in a loop's head is a new array each time, also in top-level code.
function bump(values: i32[]): i32 {
  return ++values[0];
}
let rounds = 0;
while (bump([0]) == 1 && rounds < 3) rounds++;
for (; rounds < 6; rounds += bump([0])) {}
do rounds++; while (bump([0]) == 1 && rounds < 9);
assert(rounds == 9);
