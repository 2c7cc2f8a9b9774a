const middle = [2, 3];
const none: i32[] = [];
const all = [1, ...middle, ...none, 4, ...middle];
const copy = [...all];
copy[0] = 9;
middle.push(7);
console.log(`${all.join("")} ${copy.join("")} ${[...none].length}`);
