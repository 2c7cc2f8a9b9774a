function account(balance: i32): [(amount: i32) => void, () => i32] {
  const deposit = (amount: i32): void => { balance += amount; };
  const read = (): i32 => balance;
  balance *= 2;
  return [deposit, read];
}
const [deposit, read] = account(50);
deposit(7);
deposit(-20);
console.log(`${read()} ${account(1)[1]()}`);
