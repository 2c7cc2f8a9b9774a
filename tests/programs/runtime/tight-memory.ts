// flags: --maximumMemory 8
// Memory that cannot grow is collected early, and freed blocks are found again.
const kept = new Array<ArrayBuffer | null>(10);
for (let i = 0; i < 1000; i++) kept[i % 10] = new ArrayBuffer(20000 + i);
for (let i = 0; i < 10; i++) assert(kept[i]!.byteLength == 20990 + i);
kept.fill(null);
__collect();
for (let i = 0; i < 100; i++) heap.free(heap.alloc(300000 + i));
