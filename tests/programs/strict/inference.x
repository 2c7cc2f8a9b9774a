// Patterns, qualifiers behind an alias, `typeof` of a parameter, and intersections of interfaces.

let (first, (second, third)) = (1, ("two", 3.0));
let mut total = 0;
for (let (key, value) of ["a": 1, "bc": 2]) total += key.length * value;
assert(first == 1 && second == "two" && third == 3.0 && total == 5);

type Counter = int mut;
let counter: Counter = 1;
counter += 1;
function larger(a: int<0..=9>, b: typeof(a)): typeof(a) { return a > b ? a : b; }
assert(counter == 2 && larger(3, 8) == 8);

type Stack<T> { items: T[] }
impl<T> Stack<T> {
  function empty(): self { return self(items: []); }
  function of(item: T): self { return self(items: [item]); }
}
let none: Stack<string> = Stack.empty();
assert(none.items.length == 0 && Stack.of("a").items[0] == "a");

function pair(wide: bool) { return wide ? (1, 2.5) : (300, 4.0); }
function shown(value: dyn): string { return `${value}`; }
assert(pair(false).0 == 300 && pair(true).1 == 2.5 && shown(7) == "7" && shown((1, "a")) == "(1, a)" && shown(()) == "()");

interface Sized { size(): int; }
interface Labelled { label(): string; }
class Crate implements Sized, Labelled {
  size(): int { return 4; }
  label(): string { return "crate"; }
}
function describe(thing: Sized & Labelled): string {
  let sized: Sized = thing;
  return `${thing.label()} ${sized.size()}`;
}
assert(describe(new Crate()) == "crate 4");

// A `mut` member is written through any reference.
function tick(clock: (mut ticks: int)&) { clock.ticks += 1; }
let clock: (mut ticks: int) = (ticks: 0);
tick(&clock);
assert(clock.ticks == 1);
