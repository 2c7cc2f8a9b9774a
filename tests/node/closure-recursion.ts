function paths(size: i32): i32 {
  let calls = 0;
  const walk = (x: i32, y: i32): i32 => {
    calls++;
    return x == size || y == size ? 1 : walk(x + 1, y) + walk(x, y + 1);
  };
  const count = walk(0, 0);
  console.log(`${calls} calls`);
  return count;
}
console.log(`${paths(5)}`);
