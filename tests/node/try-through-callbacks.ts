function main(): void {
  const values = [3, 1, 4, 1, 5, 9, 2, 6];
  let seen = 0;
  const check = (n: i32): i32 => {
    seen++;
    if (n > 4) throw new RangeError(`${n} after ${seen}`);
    return n;
  };
  try { values.forEach((n) => { check(n); }); } catch (error) { console.log((error as Error).message); }
  try { values.map((n) => check(n)); } catch (error) { console.log((error as Error).message); }
  try { values.reduceRight((sum, n) => sum + check(n), 0); } catch (error) { console.log((error as Error).message); }
  try { values.sort((a, b) => check(a) - check(b)); } catch { console.log(values.join("")); }
}
main();
