// void, never, bool, floats, char, string, symbols and bindings.

let unit: void = ();
let dropped: void = 5;
let alsoUnit: () = unit;
function fail(): never { unreachable(); }
function pick(ok: bool): int { return ok ? 1 : fail(); }
assert(alsoUnit == dropped && pick(true) == 1);

function before(a: bool, b: bool) { return a < b; }
assert(before(false, true) && !before(true, true) && sizeof<bool>() == 1);

// Floats.
function lengthen(x: float<16>): float<32> { return x; }
function toHalf(x: float): float<16> { return x as float<16>; }
function addHalves(a: float<16>, b: float<16>) { return a + b; }
function asSingle(n: int): float<32> { return n; }
function fromWide(n: i128): float { return n; }
let third: float<32> = 1.0 / 3;
assert(lengthen(1.5) == 1.5 && toHalf(0.1) as float == 0.0999755859375 && toHalf(65520.0) as float == Infinity);
assert(toHalf(2049.0) == 2048 && toHalf(2049.0000001) == 2050 && toHalf(-6e-8) as float == -5.960464477539063e-8);
assert(addHalves(2048.0, 1.0) == 2048.0 && sizeof<float<16>>() == 2 && isNaN(toHalf(NaN)));
assert(third as float == 0.3333333432674408 && asSingle(16777217) as float == 16777216.0);
assert(fromWide(-(2 ** 100)) == -1267650600228229401496703205376.0 && fromWide(2 ** 80 + 2 ** 27 + 1) == 1208925819614629443141632.0);
assert(7 / 2 == 3 && 7 / 2.0 == 3.5 && sqrt(16) == 4.0 && Math.floor(2.5) == 2);
function truncate(x: float): (i32, u8, i128) { return (x as i32, x as u8, x as i128); }
function whole(x: float): int? { return x as? int; }
assert(truncate(-2.9) == (-2, 0, -2) && truncate(1e20) == (2147483647, 255, 100000000000000000000));
assert(whole(3.0) == 3 && whole(3.5) == nil && whole(NaN) == nil && whole(9223372036854775808.0) == nil);

// Characters and strings.
function letter(code: int): char? { return code as? char; }
assert('é' as u32 == 0xe9 && '😀' as u32 == 0x1f600 && 'a' < 'b' && letter(0xd800) == nil && letter(65) == 'A');
let text = "aé😀";
let mut seen: char[] = [];
for (let c of text) seen.push(c);
assert(text.length == 7 && text[1] == 0xc3 && seen.length == 3 && seen[2] == '😀' && text.chars()[1] == 'é');
let utf16: String = text;
let back: string = utf16;
assert(utf16.length == 4 && back == text && utf16 == text && "".length == 0);
assert(text + '!' + "?" == "aé😀!?" && `${text}:${1 + 1}:${seen[1]}:${2.5}:${true}` == "aé😀:2:é:2.5:true");
assert("a,b,,c".split(",").length == 4 && text.slice(1, 3) == "é" && text.indexOf("😀") == 3 && "\uffff" < "😀");
assert(" é ".trim().toUpperCase() == "É" && "é".padStart(3, "ab") == "abé" && text.startsWith("aé") && "ab".repeat(2) == "abab");

// Symbols.
let red: 'red = 'red;
let same: '(red) = red;
let mut any: Symbol = same;
any = 'green;
type Light = 'red | 'green | 'amber;
function next(light: Light): Light {
  if (light == 'red) return 'green;
  let others: 'green | 'amber = light;
  switch (others) {
    case 'green: return 'amber;
    case 'amber: return 'red;
  }
}
assert(any == 'green && any != red && next(next(next(red))) == 'red && `${any}` == "green" && any is Light);

// Bindings and qualifiers.
const WIDTH = 4 * 2;
const NAME = "a" + "b";
const PRIMES = [2, 3, 5];
let narrow: int<WIDTH> = -128;
let changing: int mut = 1;
changing += 1;
let folded: int const = WIDTH + 1;
function bump(n: int mut): int { n++; return n; }
function fixed(n: int const): int { const table = [1, 2]; return n + table[1]; }
function countDown(mut n: int): int { while (n > 0) n--; return n; }
let copy: typeof(narrow) = 127;
assert(NAME == "ab" && PRIMES[2] == 5 && bump(changing) == 3 && changing == 2 && fixed(folded) == 11 && countDown(3) == 0);
assert(copy + 1 == narrow);

// The common type.
function common(first: bool) { return first ? 1 : "one"; }
function longer(first: bool, a: float<32>) { return first ? a : 2; }
function maybe(n: int) { if (n < 0) return nil; return n; }
let floats: float<32>[] = [longer(true, 0.5), longer(false, 0.5)];
assert(common(true) is int && common(false) is string && floats[1] == 2.0 && (maybe(-1) ?? 7) == 7);
