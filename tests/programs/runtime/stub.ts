// flags: --runtime stub
@noinline function dirty(length: i32): usize {
  const bytes = new StaticArray<u8>(length);
  for (let i = 0; i < length; i++) assert(bytes[i] == 0);
  return changetype<usize>(bytes.fill(0xff));
}

// The last block is given back, and grows where it is. Objects are zero even in memory that was used before.
const block = heap.alloc(100);
memory.fill(block, 0xff, 100);
assert(heap.realloc(block, 200000) == block && load<u8>(block + 99) == 0xff);
heap.free(block);
assert(dirty(50) == block);
const small = heap.alloc(8);
store<u64>(small, 42);
for (let length = 1; length < 100000; length *= 3) dirty(length);
assert(load<u64>(heap.realloc(small, 64)) == 42);
heap.reset();
assert(dirty(70000) == block);
