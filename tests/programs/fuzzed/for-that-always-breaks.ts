// A loop with no condition still ends at a `break` behind a constant condition.
function rounds(limit: i32): i32 {
  const flags: u8 = 0;
  let count = 0;
  for (;; count++) {
    if (count == limit) break;
    if ((flags & 4) == 0) break;
  }
  return count + 1;
}
assert(rounds(5) == 1);
