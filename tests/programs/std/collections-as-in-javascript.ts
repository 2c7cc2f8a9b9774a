// Where asc departs from JavaScript, the collections follow JavaScript.
function droppedElementsStayDropped(): void {
  const values = [1, 2, 3, 4, 5];
  values.pop();
  values.shift();
  values.splice(0, 1);
  values.length = 1;
  values.length = 5;
  assert(values.join() == "3,0,0,0,0");
}

function floatKeys(): void {
  const map = new Map<f64, i32>();
  map.set(NaN, 1).set(-NaN, 2).set(-0.0, 3).set(0, 4);
  assert(map.size == 2 && map.get(NaN) == 2 && map.get(-0.0) == 4 && 1 / map.keys()[1] > 0);
}

function everyNanSortsLast(): void {
  const values = (<f32[]>[-NaN, 1, NaN, -1]).sort();
  assert(values[0] == -1 && values[1] == 1 && isNaN(values[2]) && isNaN(values[3]));
}

function longSortsAreStable(): void {
  const items: i32[] = [];
  for (let i = 0; i < 200; i++) items.push(((i * i + i / 3) % 7) * 1000 + i);
  items.sort((a, b) => a / 1000 - b / 1000);
  for (let i = 1; i < items.length; i++) assert(items[i - 1] < items[i]);
}

function comparatorChangesTheArray(): void {
  const words: string[] = [];
  for (let i = 0; i < 12; i++) words.push("w" + ((i * 5) % 12).toString(16));
  words.sort((a, b) => {
    words.length = 0;
    words.push(a + b);
    return a < b ? -1 : 1;
  });
  assert(words.join("").replaceAll("w", "") == "0123456789ab");
}

function backwardWalksSkipWhatIsGone(): void {
  const values = [1, 2, 3, 4];
  assert(values.reduceRight((sum, v) => { values.length = 1; return sum * 10 + v; }, 0) == 41);
}

function overlappingViewsOfOtherTypes(): void {
  const wide = new Uint16Array(4);
  const narrow = Uint8Array.wrap(wide.buffer, 0, 4);
  narrow.set<StaticArray<i32>>([1, 2, 3, 4]);
  wide.set(narrow);
  assert(wide.join() == "1,2,3,4");
}

droppedElementsStayDropped();
floatKeys();
everyNanSortsLast();
longSortsAreStable();
comparatorChangesTheArray();
backwardWalksSkipWhatIsGone();
overlappingViewsOfOtherTypes();
assert(new DataView(new ArrayBuffer(8), 2).byteLength == 6);
assert([i32.MAX_VALUE, 1, i32.MIN_VALUE].sort().join() == "-2147483648,1,2147483647");
