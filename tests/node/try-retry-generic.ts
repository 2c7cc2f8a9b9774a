function retry<T>(times: i32, action: (attempt: i32) => T): T {
  let last: Error | null = null;
  for (let attempt = 1; attempt <= times; attempt++) {
    try { return action(attempt); } catch (error) { last = error as Error; }
  }
  throw last ?? new Error("never tried");
}
function flaky(until: i32): (attempt: i32) => string {
  return (attempt) => {
    if (attempt < until) throw new Error(`failed ${attempt}`);
    return `worked at ${attempt}`;
  };
}
for (const times of [0, 2, 4]) {
  try { console.log(retry<string>(times, flaky(3))); } catch (error) { console.log((error as Error).message); }
}
