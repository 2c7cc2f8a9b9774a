let state: u32 = 1;
function random(): u32 {
  return (state = state * 1664525 + 1013904223) >> 8;
}

function defaultOrders(): void {
  assert([10, 9, -100, -1].sort().join() == "-100,-1,9,10");
  assert((<u32[]>[u32.MAX_VALUE, 1, 0]).sort().join() == "0,1,4294967295");
  assert((<i64[]>[1 << 40, -1, 3]).sort().join() == "-1,3,1099511627776");
  assert([true, false, true].sort().join() == "false,true,true");
  assert(["b", "", "ab", "B", "a"].sort().join() == ",B,a,ab,b");
  const floats = (<f64[]>[NaN, 0, Infinity, -0.0, -2]).sort();
  assert(floats[0] == -2 && 1 / floats[1] < 0 && 1 / floats[2] > 0 && floats[3] == Infinity && isNaN(floats[4]));
}

function randomAnswersKeepEveryElement(length: i32): void {
  const values = new Int32Array(length);
  for (let i = 0; i < length; i++) values[i] = i;
  values.sort(() => <i32>(random() % 3) - 1).sort();
  for (let i = 0; i < length; i++) assert(values[i] == i);
}

function comparatorsThatNeverSayEqual(length: i32): void {
  const values = new StaticArray<u32>(length);
  for (let i = 0; i < length; i++) values[i] = random() % 5;
  values.sort((a, b) => (a > b ? 1 : -1));
  for (let i = 1; i < length; i++) assert(values[i - 1] <= values[i]);
  values.sort((a, b) => (a > b ? -1 : 1));
  for (let i = 1; i < length; i++) assert(values[i - 1] >= values[i]);
}

defaultOrders();
for (let length = 0; length < 300; length += length < 40 ? 1 : 61) {
  randomAnswersKeepEveryElement(length);
  comparatorsThatNeverSayEqual(length);
}
