// Sorts every small length, and some large ones, in several shapes. Keys repeat, so stability shows.
let seed = 4;
function below(limit: i32): i32 {
  seed = (seed * 75 + 74) % 65537;
  return seed % limit;
}

function keyAt(shape: i32, i: i32, length: i32): i32 {
  if (shape == 0) return below(length);
  if (shape == 1) return below(3);
  if (shape == 2) return i + (below(20) == 0 ? below(length) : 0);
  return shape == 3 ? (length - i) >> 1 : i % 17;
}

for (let length = 0; length < 3000; length += length < 70 ? 1 : length - 3) {
  for (let shape = 0; shape < 5; shape++) {
    const items: i32[] = [];
    for (let i = 0; i < length; i++) items.push(keyAt(shape, i, length) * 4096 + i);
    items.sort((a, b) => (a >> 12) - (b >> 12));
    console.log(`${length} ${shape} ${items.reduce((sum, item) => (sum * 31 + (item & 4095)) % 1000003, 0)}`);
  }
}
