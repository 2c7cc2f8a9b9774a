// The small holes between live objects. They are taken and zeroed for a whole entry of the map at once.

import { run } from "./block";
import { TOTAL_OVERHEAD } from "./common";
import { pace } from "./pace";
import { ENTRY_BYTES, ENTRY_SPAN, USED, entryOf, space } from "./space";

/** Where the entry that was taken last ends. */
let scanned: usize = 0;
/** A bit for each 16 bytes of that entry that are still to be used. */
let gaps: u64 = 0;

@inline export function forgetGaps(): void {
  scanned = 0;
  gaps = 0;
}

/** Takes the gaps of the next entry that has any, and gives their bits. Large holes are left whole. */
@inline function takeEntry(): u64 {
  for (let address = scanned, top = space.top; address < top; address += ENTRY_SPAN) {
    let entry = entryOf(address);
    let used = load<u64>(entry, USED);
    if (used + 1 <= 1) continue;
    let free = ~used;
    if (!load<u64>(entry + ENTRY_BYTES, USED)) free &= <u64>-1 >> clz(used);
    if (!free) continue;
    store<u64>(entry, used | free, USED);
    for (let rest = free; rest; rest &= rest - 1) {
      let bytes = address - TOTAL_OVERHEAD + (<usize>ctz(rest) << 4);
      store<u64>(bytes, 0);
      store<u64>(bytes, 0, 8);
    }
    scanned = address + ENTRY_SPAN;
    return free;
  }
  scanned = space.top;
  return 0;
}

/** Makes the next gap that holds `bytes` the run, and cuts them from it. Gives 0 if there is none. */
@inline export function cutFromGap(bytes: usize): usize {
  let rest = gaps;
  while (rest || (rest = takeEntry())) {
    // The carry runs through the lowest row of set bits.
    let carried = rest + (rest & -rest);
    let start = <usize>ctz(rest) << 4, stop = <usize>ctz(carried) << 4;
    rest &= carried;
    if (stop - start < bytes) continue;
    gaps = rest;
    let base = scanned - ENTRY_SPAN;
    run.cursor = base + start + bytes;
    run.limit = base + stop;
    pace.allocated += stop - start;
    return base + start;
  }
  gaps = 0;
  return 0;
}
