class Item {
  constructor(public id: i32) {}
  toString(): string { return "#" + this.id.toString(); }
}

function upTo(length: i32): i32[] {
  const values: i32[] = [];
  for (let i = 0; i < length; i++) values.push(i);
  return values;
}

function growing(): void {
  const values = new Array<i32>(2);
  assert(values.join() == "0,0");
  assert(values.push(7) == 3 && values.unshift(5) == 4);
  values[6] = 9;
  assert(values.join() == "5,0,0,7,0,0,9");
  values.length = 20;
  assert(values.length == 20 && values[19] == 0 && values.at(-14) == 9);
  values.length = 4;
  assert(values.pop() == 7 && values.shift() == 5 && values.length == 2);
}

function queueing(): void {
  const queue: Item[] = [];
  let added = 0;
  for (let taken = 0; taken < 300; taken++) {
    for (let left = taken < 100 ? 3 : 0; left > 0; left--) queue.push(new Item(added++));
    assert(queue.shift().id == taken && queue.length == added - taken - 1);
    if (queue.length) assert(load<Item>(queue.dataStart) == queue[0]);
  }
}

function copying(): void {
  const values = upTo(6);
  assert(values.slice(-4, -1).join() == "2,3,4" && values.slice(4, 2).length == 0);
  assert(values.concat(values.slice(5)).join("") == "0123455");
  assert(values.slice().copyWithin(1, 0, 4).join("") == "001235");
  assert(values.slice().copyWithin(-5, 3).join("") == "034545");
  assert(values.slice().fill(9, -2).fill(8, 1, 2).join("") == "082399");
  assert(values.splice(1, 2).join() == "1,2" && values.splice(2, -1).length == 0 && values.join("") == "0345");
  assert(values.splice(-1).join() == "5" && values.join("") == "034");
  const rows = new Array<string[]>(3);
  rows[0] = ["a", "b"];
  rows[2] = ["c"];
  assert(rows.flat().join("") == "abc");
}

/** Lengths on both sides of one and two vectors. */
function searchingAndReversing<T>(): void {
  for (let length = 0; length < 70; length++) {
    const values = new Array<T>(length);
    for (let i = 0; i < length; i++) values[i] = <T>(i + 1);
    for (let i = 0; i < length; i++) {
      assert(values.indexOf(<T>(i + 1)) == i && values.lastIndexOf(<T>(i + 1)) == i);
      assert(values.includes(<T>(i + 1), i) && !values.includes(<T>(i + 1), i + 1));
    }
    assert(values.indexOf(<T>0) == -1);
    values.reverse();
    for (let i = 0; i < length; i++) assert(values[i] == <T>(length - i));
  }
}

function searchingByEquality(): void {
  const floats: f64[] = [1, NaN, -0.0, 4, 5];
  assert(floats.indexOf(NaN) == -1 && floats.includes(NaN) && !floats.includes(NaN, 2) && floats.indexOf(0) == 2);
  const words: (string | null)[] = ["ab", null, "c"];
  assert(words.indexOf("a" + words.length.toString().replace("3", "b")) == 0 && words.indexOf(null) == 1);
  const item = new Item(1);
  assert([new Item(1), item].indexOf(item) == 1);
  assert(new Array<bool>(40).fill(true, 33).indexOf(true) == 33);
  assert([1, 2, 1].lastIndexOf(1, -2) == 0 && [1, 2, 1].lastIndexOf(1, -4) == -1);
}

function callbacks(): void {
  const values = upTo(5);
  assert(values.map<string>((v, i) => (v * i).toString()).join() == "0,1,4,9,16");
  assert(values.filter((v) => v % 2 == 1).join() == "1,3");
  assert(values.reduce((sum, v) => sum * 10 + v, 9) == 901234);
  assert(values.reduceRight((sum, v) => sum * 10 + v, 9) == 943210);
  assert(values.findIndex((v) => v > 1) == 2 && values.findLastIndex((v) => v < 2) == 1);
  assert(values.some((v) => v == 4) && !values.some((v) => v == 5));
  assert(values.every((v) => v < 5) && !values.every((v) => v < 4));
  assert(new Array<Item>(2).map<Item>((_, i) => new Item(i)).join(" ") == "#0 #1");
}

function callbacksThatResize(): void {
  const values = upTo(4);
  values.forEach((v, _, self) => { for (let i = 0; i < 10; i++) self.push(v); });
  assert(values.length == 44 && values[43] == 3);
  assert(upTo(4).map<i32>((v, _, self) => v + self.pop()).join() == "3,3,0,0");
  assert(upTo(4).filter((v, _, self) => self.pop() > 0).join() == "0,1");
}

growing();
queueing();
copying();
searchingAndReversing<u8>();
searchingAndReversing<i16>();
searchingAndReversing<i32>();
searchingAndReversing<u64>();
searchingAndReversing<f32>();
searchingAndReversing<f64>();
searchingByEquality();
callbacks();
callbacksThatResize();
assert(Array.isArray([1]) && !Array.isArray("a") && !Array.isArray(<i32[] | null>null));
