function narrow(n: i32): i32 | string {
  return n % 2 == 0 ? n : `odd${n}`;
}
function wide(n: i32): boolean | string | i32 | null {
  if (n > 3) return n > 4 ? null : true;
  return narrow(n);
}
for (let n = 1; n <= 5; n++) {
  const value = wide(n);
  console.log(`${value === null} ${value === true} ${value === 2} ${value === "odd3"} ${value === narrow(n)}`);
}
