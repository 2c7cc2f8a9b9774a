// 1 GB is allocated in all, with under 10 MB live, in under 64 MB of memory.
import { megabytes } from "./_garbage";

class Link {
  constructor(public next: Link | null, public bytes: Uint8Array) {}
}

const total = ASC_GC_STRESS ? 1 << 21 : 1 << 30;
const window = new Array<Link | null>(2000);
let state: u32 = 1;
for (let allocated = 0, slot = 0; allocated < total; slot = (slot + 1) % window.length) {
  state = state * 1664525 + 1013904223;
  // From 2 bytes to 32 KB, and about 4 KB on average.
  const size = 1 + <i32>(state >>> 8) % (2 << (state >>> 28) % 15) + 1;
  const old = window[slot];
  if (old) assert(old.bytes[0] == <u8>slot && old.bytes[old.bytes.length - 1] == <u8>old.bytes.length);
  const bytes = new Uint8Array(size);
  assert(bytes[0] == 0 && bytes[size - 1] == 0);
  bytes[0] = <u8>slot;
  bytes[size - 1] = <u8>size;
  window[slot] = new Link(null, bytes);
  allocated += size;
}
assert(megabytes() < 64);
