// The heap's free space, recorded in a map with a few bits for each 16 bytes of memory.
//
//   0 … __heap_base … top … end
//   static, stack │ blocks │ the map, then the mark stack
//
// The map covers all memory from address 0, and moves to the new end when memory grows. Static data and pages
// that the program grew for itself count as unmanaged blocks. A hole is a row of clear `USED` bits, so free
// neighbours are merged by construction and nothing is ever swept.

import { blockBytes } from "./block";

/** Whether the collector must find each dead object, which rules out cutting objects from a run. */
@inline export const TRACKS_OBJECTS: bool = ASC_GC_STRESS || isDefined(__finalize);

// An entry of the map describes 1 KiB with one 64-bit word for each of these planes.

/** Set for all of each block that is handed out. During a collection, these are the marks. */
export const USED: usize = 0;
/** Set for all of each unmanaged block. */
export const UNMANAGED: usize = 8;
/** Set for the start of each pinned object. */
export const PINNED: usize = 16;
/** Set for the start of each object that the collector has yet to look at. */
export const PENDING: usize = 24;
/** Set for the start of each object, if `TRACKS_OBJECTS`. */
export const STARTS: usize = 32;

@inline export const ENTRY_BYTES: usize = TRACKS_OBJECTS ? 40 : 32;
export const ENTRY_SPAN: usize = 1024;

const PAGE_BITS: usize = 16;
/** One page less than the architecture allows, so that no address wraps. */
const MOST_PAGES: u64 = sizeof<usize>() == 8 ? (<u64>1 << 31) - 1 : 65535;

const SIZE_CLASSES: usize = 32;
/** For each power of two, where the search for a hole of about that size goes on. */
const ROVERS: usize = memory.data(<i32>(SIZE_CLASSES * sizeof<usize>()));

export namespace space {
  /** Where blocks end and the map starts. Zero until the first allocation. */
  export let top: usize = 0;
  export let end: usize = 0;
  /** The bytes that were freed since the searches last started over. */
  export let freed: usize = 0;
  /** Where the hole that `claim` last took ends. */
  export let claimedEnd: usize = 0;
}

@inline export function entryOf(address: usize): usize {
  return space.top + address / ENTRY_SPAN * ENTRY_BYTES;
}

/** The address's bit in each word of its entry. */
@inline export function bitOf(address: usize): u64 {
  return <u64>1 << <u64>(address >> 4);
}

@inline export function isSet(plane: usize, address: usize): bool {
  return (load<u64>(entryOf(address) + plane) & bitOf(address)) != 0;
}

/** The bits of a range that lies within one entry and is not empty. */
@inline export function bitsOf(address: usize, bytes: usize): u64 {
  return <u64>-1 >> (64 - <u64>(bytes >> 4)) << <u64>(address >> 4);
}

@noinline export function paint(plane: usize, from: usize, bytes: usize, value: bool): void {
  for (let to = from + bytes; from < to; ) {
    let next = min((from | (ENTRY_SPAN - 1)) + 1, to);
    let bits = bitsOf(from, next - from);
    let word = entryOf(from) + plane;
    store<u64>(word, load<u64>(word) & ~bits | select<u64>(bits, 0, value));
    from = next;
  }
}

/** The first address in `from..to` whose bit has this value, or else `to`. */
@noinline export function find(plane: usize, from: usize, to: usize, value: bool): usize {
  for (let invert = <u64>value - 1; from < to; from = (from | (ENTRY_SPAN - 1)) + 1) {
    let bits = (load<u64>(entryOf(from) + plane) ^ invert) >> <u64>(from >> 4);
    if (bits) return min(from + (<usize>ctz(bits) << 4), to);
  }
  return to;
}

export function restartSearches(): void {
  memory.fill(ROVERS, 0, SIZE_CLASSES * sizeof<usize>());
  space.freed = 0;
}

/** Takes the next hole of at least `least` bytes, or its first `most` bytes. Gives 0 if there is none. */
@noinline export function claim(least: usize, most: usize, mayGrow: bool): usize {
  let rover = ROVERS + clz(least) % SIZE_CLASSES * sizeof<usize>();
  let start: usize, stop = load<usize>(rover);
  let restarted = false;
  while (true) {
    let top = space.top;
    start = find(USED, stop, top, false);
    stop = find(USED, start, start + min(most, top - start), true);
    if (stop - start >= least) break;
    if (stop < top) {
      // A hole that is longer than an entry's span starts after the entry's last block.
      if (!ASC_SHRINK_LEVEL && least >= ENTRY_SPAN) {
        stop = (stop | (ENTRY_SPAN - 16)) - (<usize>clz(load<u64>(entryOf(stop), USED)) << 4);
      }
      continue;
    }
    if (!mayGrow && space.freed <= top >> 3) return 0;
    // A new search pays once a good part of the heap is free. It is also the last resort.
    if (space.freed <= top >> 3 && grow(start, least)) {
      stop = start;
    } else {
      if (restarted) return 0;
      restarted = true;
      restartSearches();
      stop = 0;
    }
  }
  // From the start, so that a block that is freed at once is the next one found.
  store<usize>(rover, start);
  paint(USED, start, stop - start, true);
  space.claimedEnd = stop;
  return start;
}

/** Takes the `bytes` at `from` if they are free, or lie past the last block and memory can grow. */
export function claimAt(from: usize, bytes: usize): bool {
  while (true) {
    let room = min(bytes, space.top - from);
    if (find(USED, from, from + room, true) != from + room) return false;
    if (room == bytes) break;
    if (!grow(from, bytes)) return false;
  }
  paint(USED, from, bytes, true);
  return true;
}

/** Makes room for `bytes` at `tail`, where the last hole starts, or else after what the program has taken. */
function grow(tail: usize, bytes: usize): bool {
  let oldTop = space.top, oldEnd = space.end;
  let pages = <u64>memory.size();
  if (pages > MOST_PAGES) return false;
  let taken = oldEnd ? <usize>pages << PAGE_BITS : __heap_base;
  let foreign = !oldEnd || taken != oldEnd;
  if (foreign) tail = blockBytes(taken);

  let needed = <u64>tail + <u64>bytes;
  needed = ((needed + (needed >> 4) + 2 * ENTRY_SPAN) >> PAGE_BITS) + 1;
  if (needed > pages) {
    // Doubles up to 2 MiB, then grows by about an eighth; by less if the engine refuses.
    let power = <u64>1 << (63 - clz(pages | 1));
    for (let step = min(power, max<u64>(power >> 3, 16)); ; step >>= 1) {
      if (!step) return false;
      let wanted = (needed + step - 1) & -step;
      if (wanted <= MOST_PAGES && memory.grow(<i32>(wanted - pages)) >= 0) break;
    }
  }

  let end = <usize>memory.size() << PAGE_BITS;
  let mapBytes = end / ENTRY_SPAN * ENTRY_BYTES, oldMapBytes = oldEnd / ENTRY_SPAN * ENTRY_BYTES;
  let top = (end - mapBytes - (end >> 9)) & ~(ENTRY_SPAN - 1);
  memory.copy(top, oldTop, oldMapBytes);
  memory.fill(top + oldMapBytes, 0, mapBytes - oldMapBytes);
  space.top = top;
  space.end = end;
  if (foreign) {
    paint(USED, oldEnd, tail - oldEnd, true);
    paint(UNMANAGED, oldEnd, tail - oldEnd, true);
  }
  return true;
}
