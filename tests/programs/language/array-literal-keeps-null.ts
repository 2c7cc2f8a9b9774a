// An initializer does not take the null out of a variable's type, wherever the variable stands in an array literal.
class Item {}
function check(): void {
  let sure = new Item();
  let unsure: Item | null = new Item();
  const last = [sure, unsure], first = [unsure, sure];
  last.push(null);
  first[1] = null;
  assert(last[2] == null && first[1] == null && isNullable(last[0]));
}
check();
