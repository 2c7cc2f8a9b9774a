/** Calls `fail` and catches its abort, as a test runner does for a call that should throw. */
declare function attempt(): void;

let failures = 0;

function count(): void {
  failures++;
}

export function fail(): void {
  count();
  throw new Error("expected");
}

export function failuresInAttempt(): i32 {
  const before = failures;
  attempt();
  return failures - before;
}
