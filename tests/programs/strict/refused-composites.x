// error
// Bindings, optionals, collections, structs, unions and references.

let fixed = 1;
fixed = 2; // here
const CONSTANT = 1;
CONSTANT++; // here
let mut variable = 1;
const FROM_VARIABLE = variable; // here
function parameter(n: int) { n = 1; } // here
function local() { let n = 1; n += 1; } // here
function localConstant(n: int) { const copy = n; } // here
function wantsConstant(n: int const) { }
wantsConstant(variable); // here
function wantsMutable(n: int mut) { }
wantsMutable(fixed); // here
let sameType: typeof(fixed) = 2; // here

function optionalToValue(n: int?): int { return n; } // here
function dropsALevel(n: int??): int? { return n; } // here
function addsToOptional(n: int?) { return n + 1; } // here
function memberOfOptional(text: string?) { return text.length; } // here
function optionalCondition(n: int?) { if (n) { } } // here
function changedSinceTest(mut n: int?): int { if (n == nil) return 0; n = nil; return n; } // here
function changedByClosure(mut n: int?): int { let clear = () => { n = nil; }; if (n == nil) return 0; clear(); return n; } // here
function changedByReference(mut n: int?): int { let r = &mut n; if (n == nil) return 0; *r = nil; return n; } // here
let nothing: int = nil; // here

function element(values: int[]) { values[0] = 1; } // here
function append(values: int[]) { values.push(1); } // here
function entry(table: int[string]) { table["a"] = 1; } // here
function entryMayBeMissing(table: int[string]): int { return table["a"]; } // here
function wrongKey(table: int[string]) { return table[1]; } // here
function narrowerElements(values: int[]): u8[] { return values; } // here
function narrowerKeys(table: int[int]): int[u8] { return table; } // here
function floatIndex(values: int[]) { return values[1.0]; } // here

type Point { x: float, y: float = 0.0 }
type Vector { x: float, y: float = 0.0 }
function member(point: Point) { point.x = 1.0; } // here
function otherMember(pair: (mut a: int, b: int)) { pair.b = 1; } // here
function tooFew(one: (int,)): (int, int) { return one; } // here
function missingName(pair: (a: int)): (a: int, b: int) { return pair; } // here
function wrongMember(pair: (a: float)): (a: int) { return pair; } // here
function distinct(point: Point): Vector { return point; } // here
function unnamed(): Point { return (x: 1.0, y: 2.0); } // here
function noSuchMember(pair: (int, int)) { return pair.2; } // here
let withoutX = Point(y: 1.0); // here
let withZ = Point { x: 1.0, z: 1.0 }; // here
let notATuple: (int,) = 1; // here
type Endless { next: Endless? } // here

function unionToMember(value: int | string): int { return value; } // here
function memberToIntersection(n: int<0..=10>): int<0..=10> & int<5..=20> { return n; } // here

function throughImmutable(n: int&) { *n = 1; } // here
function memberThroughImmutable(point: Point&) { point.x = 1.0; } // here
function ofImmutable(n: int) { return &mut n; } // here
function gainsMut(n: int&): int mut& { return n; } // here
function mutableIsInvariant(n: u8 mut&): int mut& { return n; } // here
function notAReference(n: int) { return *n; } // here
