const digits: StaticArray<i32> = [3, 1, 2];
assert(digits.length == 3 && digits.at(-1) == 2 && digits.toString() == "3,1,2");
assert(digits.slice(1).join() == "1,2" && digits.slice<StaticArray<i32>>(0, -1).join() == "3,1");
assert(digits.concat([7]).push(8) == 5 && digits.concat<StaticArray<i32>>(digits).join("") == "312312");
assert(StaticArray.concat(digits, digits).length == 6 && StaticArray.slice(digits, 2)[0] == 2);
assert(digits.indexOf(1) == 1 && digits.lastIndexOf(9) == -1 && digits.includes(2));
assert(digits.map<f64>((v) => <f64>v / 2).join(" ") == "1.5 0.5 1.0" && digits.filter((v) => v > 1).join() == "3,2");
assert(digits.reduce((sum, v) => sum * 10 + v, 0) == 312 && digits.reduceRight((sum, v) => sum * 10 + v, 0) == 213);
assert(digits.findIndex((v) => v < 3) == 1 && digits.findLastIndex((v) => v < 3) == 2);
assert(digits.some((v) => v == 3) && !digits.every((v) => v == 3));
assert(digits.sort().reverse().join("") == "321" && digits.copyWithin(0, 1).fill(0, -1).join("") == "210");

const words = new StaticArray<string>(20);
for (let i = 0; i < words.length; i++) words[i] = "w" + (19 - i).toString();
const copy = StaticArray.fromArray(words.slice(15));
words.fill("");
assert(copy.sort().join(" ") == "w0 w1 w2 w3 w4");
assert(new StaticArray<string | null>(2)[1] == null && new StaticArray<u8>(0).join() == "");
