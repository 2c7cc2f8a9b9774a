// Each way of keeping an object alive, with a collection at the worst moment.
import { churn } from "./_garbage";

class Box {
  constructor(public value: i32) {}
}

@noinline function box(value: i32): Box {
  churn();
  return new Box(value);
}

@noinline function sum(a: Box, b: Box, c: Box): i32 {
  churn();
  return a.value * 100 + b.value * 10 + c.value;
}

// Arguments that wait for later ones.
assert(sum(box(1), box(2), box(3)) == 123);

// More live references than a rare call pushes.
function many(): i32 {
  const a = box(1), b = box(2), c = box(3), d = box(4), e = box(5), f = box(6), g = box(7), h = box(8);
  const i = box(9), j = box(1), k = box(2), l = box(3), m = box(4), n = box(5), o = box(6);
  const last = new Box(7);
  return sum(a, b, c) + sum(d, e, f) + sum(g, h, i) + sum(j, k, l) + sum(m, n, o) + sum(last, last, last);
}
assert(many() == 123 + 456 + 789 + 123 + 456 + 777);

// A static array that is given heap objects, and then a buffer on the heap.
const literal: Array<Box | null> = [null, null];
literal[1] = box(4);
churn();
literal.push(box(5));
churn();
assert(literal[1]!.value == 4 && literal[2]!.value == 5);

// The optimizer keeps only the address of the elements.
@noinline function filled(length: i32): Float64Array {
  return new Float64Array(length).fill(1.5);
}

function throughElements(length: i32): f64 {
  const values = filled(length);
  let total: f64 = 0;
  for (let i = 0; i < 4; i++) {
    churn();
    total += unchecked(values[i]);
  }
  return total;
}
assert(throughElements(8) == 6);

// The address in use belongs to another array in each trip.
function swapped(length: i32): f64 {
  let from = new Float64Array(length), to = new Float64Array(length);
  for (let i = 0; i < 5; i++) {
    churn();
    to[length - 1] = from[length - 1] + 1;
    from = to;
    to = new Float64Array(length);
  }
  return from[length - 1];
}
assert(swapped(literal.length) == 5);

// A local whose address was taken lives until its function returns.
function throughAddress(): i32 {
  const object = box(6);
  const address = changetype<usize>(object);
  const start = filled(2).dataStart;
  const raw = __new(4, idof<ArrayBuffer>());
  store<i32>(raw, 7);
  churn();
  return load<i32>(address) + load<i32>(raw) + <i32>load<f64>(start, 8);
}
assert(throughAddress() == 14);

// A reference that only `__visit` knows of.
class Hidden {
  private address: usize;

  constructor(object: Box) {
    this.address = changetype<usize>(object);
  }

  get object(): Box {
    return changetype<Box>(this.address);
  }

  @unsafe private __visit(cookie: u32): void {
    __visit(this.address, cookie);
  }
}

@noinline function hide(value: i32): Hidden {
  return new Hidden(box(value));
}

const hidden = hide(8);
churn();
assert(hidden.object.value == 8);

@noinline function pinned(): usize {
  const outer = new StaticArray<Box>(1);
  outer[0] = box(9);
  return __pin(changetype<usize>(outer));
}

const pin = pinned();
churn();
assert(changetype<StaticArray<Box>>(pin)[0].value == 9);
__unpin(pin);
assert(__pin(0) == 0);

// Only the array traces its elements, though the optimizer reaches them without it.
function throughStorage(count: i32): i32 {
  const boxes = new Array<Box>(count);
  for (let i = 0; i < count; i++) boxes[i] = box(i + 1);
  const map = new Map<Box, Box>();
  map.set(box(4), box(5));
  churn();
  return boxes[0].value * 100 + map.keys()[0].value * 10 + [box(6), box(7)].map<Box>((old) => box(old.value))[0].value;
}
assert(throughStorage(3) == 146);
