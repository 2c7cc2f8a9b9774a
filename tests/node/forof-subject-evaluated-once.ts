let calls = 0;
let source = [1, 2, 3];
function get(): i32[] {
  calls++;
  return source;
}
for (let n of get()) {
  source[2] = 30;
  source = [7, 8, 9, 10];
  n *= 2;
  console.log(`${n}`);
}
console.log(`${calls} call`);
