function counter(step: i32): () => i32 {
  let count = 0;
  return () => (count += step);
}
const ones = counter(1);
const tens = counter(10);
console.log(`${ones()} ${ones()} ${tens()} ${ones()} ${tens()}`);
