// A collection can be asked for a value that its own type could not hold.

function has(values: u8[], n: int) { return (values.includes(n), values.indexOf(n)); }
function entry(table: string[u8], key: int): string? { return table[key]; }
assert(has([1, 44], 44) == (true, 1) && has([1, 44], 300) == (false, -1) && has([255], -1) == (false, -1));
assert(entry([44: "a"], 44) == "a" && entry([44: "a"], 300) == nil);

function light(table: int['red | 'green], key: Symbol): int? { return table[key]; }
assert(light(['red: 1], 'red) == 1 && light(['red: 1], 'blue) == nil);

// A length is an `i32` whose width the program did not choose, so a binding that can change opens it.
function grown(values: int[]): int {
  let mut size = values.length;
  size *= 2 ** 40;
  return size;
}
assert(grown([1, 2, 3]) == 3 * 2 ** 40);

// Only the sign of a comparator's result counts.
let mut wide: int[] = [2 ** 40, -(2 ** 32), 2 ** 32, 0];
let mut fractions = [0.5, 0.25, 0.75];
assert(wide.sort((a, b) => a - b).join() == "-4294967296,0,4294967296,1099511627776");
assert(fractions.sort((a, b) => b - a).join() == "0.75,0.5,0.25");

let rows = [[], [1, 2], []];
assert(rows[0].length == 0 && rows[1][1] == 2);

let text = "aé😀";
assert(text.at(1) == "é" && text.at(-4) == "😀" && text.charAt(9) == "" && text.charCodeAt(1) == 0xc3);
assert(text.codePointAt(3) == 0x1f600 && text.substr(1, 2) == "é" && text.startsWith("é", 1) && text.endsWith("é", 3));
assert("a,b,c".split(",", 2).length == 2 && !text.includes("a", 1));
