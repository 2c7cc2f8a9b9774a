// aborts
// flags: --maximumMemory 64
const kept = new Array<ArrayBuffer>();
while (true) kept.push(new ArrayBuffer(10000));
