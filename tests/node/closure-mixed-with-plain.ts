function negate(n: i32): i32 { return -n; }
function steps(offset: i32): ((n: i32) => i32)[] {
  return [negate, (n) => n + offset, (n) => n * n, (n) => n - offset++];
}
const pipeline = steps(3);
for (let round = 0; round < 3; round++) console.log(`${pipeline.reduce((n, step) => step(n), 5)}`);
console.log(`${pipeline[0] == negate} ${pipeline[1] == steps(3)[1]} ${pipeline[1] == pipeline[1]}`);
