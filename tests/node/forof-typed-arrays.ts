const words = new Int16Array(5);
for (let i = 0; i < 5; i++) words[i] = i * 20000;
for (const word of words.subarray(1, 4)) console.log(`${word}`);
let index = 0;
for (const byte of new Uint8Array(3).fill(200)) words[index++] += byte;
for (const word of words) {
  words[4] = 1;
  console.log(`${word}`);
}
