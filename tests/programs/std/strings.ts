// What the comparisons with Node leave out: defaults, null, construction and the unsafe encoders.

function text(value: string | null): string | null {
  return value;
}

assert(text(null) == null && text("") != null && text(null) != text(""));
assert(!text(null) && !text("") && !!text("a"));
assert("abc"[1] == "b" && "abc"[3] == "" && "abc".at(-1) == "c");
assert("abc".charCodeAt(-1) == -1 && "abc".codePointAt(3) == -1);
assert("7".padStart(3) == "  7" && "7".padEnd(3) == "7  " && "ab".repeat() == "");
assert("a,b".split().length == 1 && "a,b".split(",")[1] == "b");
assert("b".localeCompare("ab") == 1 && "a".localeCompare("ab") == -1 && "a".localeCompare("a") == 0);
assert("abc".replace("b", "$&") == "a$&c");
assert("1,2".replaceAll(",", " and then, much later, ") == "1 and then, much later, 2");
assert("abc".indexOf("", 2) == 2 && "abc".lastIndexOf("", 1) == 1);

assert(String.fromCharCode(0x10041) == "A" && String.fromCharCode(0xd83d, 0xde80) == "🚀");
assert(String.fromCharCodes([0x48, 0x69]) == "Hi");
assert(String.fromCodePoints([0x4f, 0x1f680, 0x4b]) == "O🚀K");

const long = "The quick brown fox jumps over the lazy dog";
assert(long.indexOf("lazy") == 35 && long.lastIndexOf("o") == 41 && !long.includes("lazy cat"));
assert(long.toUpperCase() == "THE QUICK BROWN FOX JUMPS OVER THE LAZY DOG");
assert("Straße ﬃ".toUpperCase() == "STRASSE FFI" && "ΟΔΟΣ İ".toLowerCase() == "οδος i̇");
assert(long + "!" > long && long.slice(0, -1) + "h" > long);
assert(`${1}-${true}-${1.5}-${long.length}-${"é"}` == "1-true-1.5-43-é");

assert(String.UTF8.byteLength("aé€🚀") == 10 && String.UTF16.byteLength("aé€🚀") == 10);
assert(String.UTF8.decode(String.UTF8.encode(long + "é€🚀" + long)) == long + "é€🚀" + long);
assert(String.UTF8.encode("ab\0cd", true).byteLength == 3);
assert(String.UTF8.decode(String.UTF8.encode("ab\0cd"), true) == "ab");

// The WASI shim encodes ASCII in place.
const buffer = heap.alloc(128);
assert(String.UTF16.encodeUnsafe(changetype<usize>(long), long.length, buffer) == 86);
assert(String.UTF8.encodeUnsafe(buffer, long.length, buffer) == 43);
assert(String.UTF8.decodeUnsafe(buffer, 43) == long);
heap.free(buffer);

assert(encodeURIComponent("a b/é🚀") == "a%20b%2F%C3%A9%F0%9F%9A%80" && encodeURI("a b/c") == "a%20b/c");
assert(decodeURIComponent("%23%c3%A9") == "#é" && decodeURI("%23%41") == "%23A");
