class Account {
  balance: i64 = 0;
}
export function audit(account: Account | null, rate: f64): i32 {
  const cents: i32 = rate;
  const balance = account.balance;
  const owner = new Account().balanse;
  return missing(cents);
}
