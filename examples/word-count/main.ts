// A WASI command that counts the lines, words and bytes of its input. In this folder:
//
//   npm install @assemblyscript/wasi-shim
//   asx run < main.ts

const chunk = new Uint8Array(65536);
let lines = 0, words = 0, bytes = 0;
let inWord = false;

for (let size = process.stdin.read(chunk.buffer); size > 0; size = process.stdin.read(chunk.buffer)) {
  bytes += size;
  for (let i = 0; i < size; i++) {
    const isSpace = chunk[i] <= 0x20;
    if (chunk[i] == 0x0a) lines++;
    if (!isSpace && !inWord) words++;
    inWord = !isSpace;
  }
}

console.log(`${lines} ${words} ${bytes}`);
