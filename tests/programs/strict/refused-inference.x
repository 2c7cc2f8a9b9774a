// error
// What stays open, what qualifiers ask of a result, and intersections of interfaces.

function staysOpen(n: uint): int<0..=9> { return n % 10; } // here
function countsBits(n: int) { return popcnt(n); } // here
function tooWideToOpen() { let mut n = 2 ** 100; } // here
function notConstant(n: int): int const { return n; } // here
function ignoresParameter(): (int, int) -> int { return (a) => a; } // here
function outsideOwnType(a: int<0..=9>): typeof(a) { return 10; } // here

interface Sized { size(): int; }
interface Labelled { label(): string; }
function onlyOnePart(thing: Sized): Sized & Labelled { return thing; } // here
