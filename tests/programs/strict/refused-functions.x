// error
// Functions, results, opaque types and traits.

function scale(n: int, (by) k: float = 1.0): float { return n * k; }
function needs((key) k: int) { }
scale(1, 2.0); // here
scale(1, k: 2.0); // here
scale(1, by: 1.0, by: 2.0); // here
needs(); // here
function narrowerParameter(f: u8 -> int): int -> int { return f; } // here
function widerResult(f: int -> float): int -> int { return f; } // here
function moreParameters(f: (int, int) -> int): int -> int { return f; } // here
function otherName(f: ((a) int) -> int): ((b) int) -> int { return f; } // here

function callsTwice(f: () once -> int): int { return f() + f(); } // here
function callsInLoop(f: () once -> int) { for (let mut i = 0; i < 2; i++) f(); } // here
function passesOn(f: () once -> int) { let g = f; f(); } // here
function capturesOnce(f: () once -> int): () -> int { return () => f(); } // here
function onceToMut(f: () once -> int): () mut -> int { return f; } // here
function changesCaptures(): () -> int { let mut n = 0; return () => ++n; } // here
function functor(f: impl Functor) { }
function notAFunctor(f: () mut -> int) { functor(f); } // here
unsafe function raw() { }
function safe() { raw(); } // here
raw(); // here
let hidden: () -> void = raw; // here
function asyncToPlain(f: () async -> int): () -> int { return f; } // here
async function later(): int { return 1; } // here

type Failure { }
type Other { }
type NoCode { }
impl Failure : ErrorCode { }
impl Other : ErrorCode { }
function fails(): int !! Failure { throw Failure(); }
function notAnErrorCode(): int !! NoCode { return 1; } // here
function ignoresTheError(): int { return fails(); } // here
function throwsWithoutResult(): int { throw Failure(); } // here
function triesWithoutResult(): int { return try fails(); } // here
function otherError(): int !! Other { return try fails(); } // here
function triesAValue(): int !! Failure { return try 1; } // here

type T = class int;
type U = class int;
let i = 0;
let j: T = i; // here
let k: T = i as T;
let m: U = j; // here
let back: int = k; // here
let mixed = k + 1; // here
type Secret = class (code: int);
function peek(secret: Secret) { return secret.code; } // here

trait Marker { }
type A { }
type B { }
impl A : Marker { }
impl B : Marker { }
let x: impl Marker = A();
let mut y: impl Marker = B();
y = x; // here
let notOne: impl Marker = 1; // here
let notBoxed: dyn Marker = NoCode(); // here
function unboxes(value: dyn Marker): A { return value; } // here
function twoTypes(first: bool): impl Marker { return first ? A() : B(); } // here
function marked(value: impl Marker) { }
marked(NoCode()); // here
function selfOutside(value: self) { } // here

trait Shape { function area(this): float; function same(this, other: self): bool; }
trait Solid : Shape { }
impl A : Shape { function area(this): float { return 1.0; } } // here
impl B : Shape {
  function area(this): string { return ""; } // here
  function same(this, other: self): bool { return true; }
  function extra(this) { } // here
}
impl Other : Solid { } // here
impl B : Marker { } // here
function comparesDyn(a: dyn Shape) { return a.same(a); } // here
function noSuchMethod(a: A) { a.volume(); } // here
function noCondition(a: A) { if (a) { } } // here
