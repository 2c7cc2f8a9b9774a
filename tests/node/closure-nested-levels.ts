function outer(a: i32): (b: i32) => (c: i32) => string {
  let calls = 0;
  return (b) => {
    let own = 0;
    return (c) => `${a + b + c} call ${++calls} own ${++own}`;
  };
}
const middle = outer(100);
const first = middle(10);
const second = middle(20);
console.log(first(1));
console.log(second(2));
console.log(first(3));
