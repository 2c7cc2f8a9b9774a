// error
// Ranges, widths, floats and what is not a number.

type Level = int<0..=255>;

function tooHigh(level: Level): Level { return level + 1; } // here
function tooLow(level: Level): Level { return level - 1; } // here
function onlyUpperBound(n: int<-1..=5>): int<0..=10> { return n; } // here
function onlyLowerBound(n: int<5..=11>): int<0..=10> { return n; } // here
function openToClosed(n: int): Level { return n; } // here
function signedToUnsigned(n: i8): u8 { return n; } // here
function openToUnsigned(n: int): uint { return n; } // here
function inAGap(n: int<0..=10>): int<0..=4> | int<6..=10> { return n; } // here
function stepOutOfRange(mut n: int<0..=9>) { n++; } // here
let negative: uint = -1; // here
let large: u8 = 256; // here

type Backwards = int<5..=4>; // here
type TooLow = int<-(2 ** 127) - 1..=0>; // here
type TooHigh = int<0..=2 ** 128>; // here
type TooFarApart = int<-1..=2 ** 128 - 1>; // here
type NegativeUnsigned = uint<-1..=1>; // here
type OddWidth = int<24>; // here
type OddFloat = float<128>; // here
let notConstant = 8;
type FromVariable = int<0..=notConstant>; // here
function pastTheLimits(n: int<0..=2 ** 100>) { return n * n; } // here

function mixedSigns(a: i8, b: u8) { return a + b; } // here
function beyondTheWidth(a: u8) { return a + 256; } // here
function bitsOfRange(a: Level, b: Level) { return a & b; } // here
function bitsOfOpen(a: int) { return a << 1; } // here
function complementOfOpen(a: int) { return ~a; } // here
function bitsOfFloat(a: float) { return a | 1; } // here

function mutableIsNotNarrowed(mut n: int): Level { return n >= 0 && n <= 255 ? n : 0; } // here
function halfNarrowed(n: int): Level { return n <= 255 ? n : 0; } // here
function wrongBranch(n: int<0..=300>): Level { return n > 255 ? n : 0; } // here
function afterTheBranch(n: int<0..=300>): Level { if (n <= 255) { } return n; } // here

function floatToInteger(x: float): int { return x; } // here
function longerToShorter(x: float): float<32> { return x; } // here
function singleToHalf(x: float<32>): float<16> { return x; } // here
function castToRange(n: int): Level { return n as Level; } // here
function castFloatToOpen(x: float): int { return x as int; } // here
function impossibleCast(text: string) { return text as? int; } // here

function boolToInteger(b: bool): int { return b; } // here
function integerToBool(n: int<0..=1>): bool { return n; } // here
function addBool(b: bool) { return b + 1; } // here
function compareBool(b: bool) { return b == 1; } // here
function integerCondition(n: int) { if (n) { } } // here
function charToInteger(c: char): u32 { return c; } // here
function charToString(c: char): string { return c; } // here
let loneSurrogate = "\ud800"; // here
let otherSymbol: 'a = 'b; // here
function anySymbol(s: Symbol): 'a | 'b { return s; } // here
function voidToValue(v: void): int { return v; } // here
function valueToNever(): never { return 1; } // here
function commonType(first: bool): int { return first ? 1 : "one"; } // here
function turnedOff() { if (false) { let n: u8 = 300; } } // here
