class Ok<T> {
  ok: true = true;
  value: T;
  constructor(value: T) { this.value = value; }
}
class Failure {
  ok: false = false;
  reason: string;
  constructor(reason: string) { this.reason = reason; }
}
type Result<T> = Ok<T> | Failure;
function attempt<T>(action: () => T): Result<T> {
  try { return new Ok<T>(action()); } catch (error) { return new Failure((error as Error).message); }
}
function root(n: i32): i32 {
  for (let i = 0; i <= n; i++) if (i * i == n) return i;
  throw new RangeError(`${n} is no square`);
}
for (const n of [49, 50]) {
  const result = attempt<i32>(() => root(n));
  console.log(result.ok ? `root ${result.value}` : result.reason);
}
