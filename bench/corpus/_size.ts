/** How much work `run(n)` does: `n` steps. `run(0)` does just enough to test under collector stress. */
export function size(n: i32, step: i32): i32 {
  return n > 0 ? n * step : min(step, 40);
}
