class Label {
  text: string;
  constructor(word: string, times: i32, end: string) { this.text = word.repeat(times) + end; }
}
function volume(x: i32, y: i32, z: i32): i32 { return x * 100 + y * 10 + z; }
const base: [i32, i32] = [2, 3];
const repeated: [string, i32] = ["ab", 3];
console.log(`${volume(...base, 4)} ${volume(1, ...base)} ${new Label(...repeated, "!").text}`);
