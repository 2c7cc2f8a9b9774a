// aborts
const block = heap.alloc(8);
heap.free(block);
heap.free(block);
