// Allocation of objects, and the collector: it stops the program, marks what is reachable, and moves nothing.
//
// Marking an object sets the `USED` bits of its whole block, so what stays clear is the new free space.

import { Runtime } from "../shared/runtime";
import { RUN_BYTES, blockBytes, checkedObjectBytes, idOf, outOfMemory, run, sizeOf, writeHeader } from "./block";
import { AL_SIZE, TOTAL_OVERHEAD } from "./common";
import { cutFromGap, forgetGaps } from "./gaps";
import { pace, plan } from "./pace";
import {
  ENTRY_BYTES, ENTRY_SPAN, PENDING, PINNED, STARTS, TRACKS_OBJECTS, UNMANAGED, USED,
  bitOf, bitsOf, claim, claimAt, entryOf, find, isSet, paint, restartSearches, space
} from "./space";

@inline const AUTOMATIC: bool = ASC_RUNTIME == Runtime.Incremental;

/** A larger block gets a hole of its own, and leaves the current run as it is. */
const SMALL_BYTES: usize = 512;
/** Up to this size, a block is first looked for in the gaps between live objects. */
const TINY_BYTES: usize = 64;
@inline const FILLS_GAPS: bool = !TRACKS_OBJECTS && !ASC_SHRINK_LEVEL;
/** `Object`, `ArrayBuffer` and `String` hold no references. */
const LAST_LEAF_ID: u32 = 2;
const POISON: u8 = 0xdb;

let markTop: usize = 0;
let anyPending = false;
let finalizing = false;

@global @noinline function __rt_allocate(size: usize, id: u32): usize {
  let bytes = checkedObjectBytes(size);
  let object = run.cursor;
  if (bytes <= run.limit - object) run.cursor = object + bytes;
  else if (!FILLS_GAPS || bytes > TINY_BYTES || !(object = cutFromGap(bytes))) object = refill(bytes);
  return writeHeader(object, size, id);
}

@noinline function refill(bytes: usize): usize {
  let startsRun = !TRACKS_OBJECTS && bytes <= SMALL_BYTES;
  let wanted = pace.allocated + bytes;
  let collects = AUTOMATIC && (ASC_GC_STRESS || wanted > (ASC_SHRINK_LEVEL ? pace.budget : pace.most));
  let block: usize;
  while (true) {
    if (AUTOMATIC && collects) collect();
    let mayGrow = !AUTOMATIC || ASC_SHRINK_LEVEL > 0 || collects || wanted <= pace.budget;
    block = claim(bytes, startsRun ? RUN_BYTES : bytes, mayGrow);
    if (block) break;
    if (!AUTOMATIC || collects) outOfMemory();
    collects = true;
  }
  let end = space.claimedEnd;
  pace.allocated += end - block;
  memory.fill(block - TOTAL_OVERHEAD, 0, end - block);
  if (startsRun) {
    run.cursor = block + bytes;
    run.limit = end;
  }
  if (TRACKS_OBJECTS) paint(STARTS, block, AL_SIZE, true);
  return block;
}

/** Lengthens the block of an object where it lies, if what follows is free. What is added is zero. */
@global @noinline function __rt_extend(object: usize, oldBytes: usize, bytes: usize): bool {
  if (TRACKS_OBJECTS || !claimAt(object + oldBytes, bytes - oldBytes)) return false;
  pace.allocated += bytes - oldBytes;
  memory.fill(object + oldBytes - TOTAL_OVERHEAD, 0, bytes - oldBytes);
  return true;
}

/** Null, static objects and unmanaged blocks always count as marked. */
@global @unsafe @noinline export function __visit(object: usize, cookie: u32): void {
  if (!ASC_SHRINK_LEVEL) {
    if (!object) return;
    pace.visits++;
  }
  let entry = entryOf(object);
  let used = load<u64>(entry, USED);
  if (used & bitOf(object)) return;
  if (ASC_GC_STRESS && !isSet(STARTS, object)) {
    __abort("The collector found a reference to a freed object");
  }
  if (idOf(object) > LAST_LEAF_ID) {
    let top = markTop;
    if (top == space.end) {
      store<u64>(entry, load<u64>(entry, PENDING) | bitOf(object), PENDING);
      anyPending = true;
      return;
    }
    store<usize>(top, object);
    markTop = top + sizeof<usize>();
  }
  let bytes = blockBytes(sizeOf(object));
  pace.liveBytes += bytes;
  if (!ASC_SHRINK_LEVEL && object % ENTRY_SPAN + bytes <= ENTRY_SPAN) {
    store<u64>(entry, used | bitsOf(object, bytes), USED);
  } else {
    paint(USED, object, bytes, true);
  }
}

@noinline function collect(): void {
  if (!space.top || (TRACKS_OBJECTS && finalizing)) return;
  let markBase = entryOf(space.end);
  for (let entry = space.top; entry < markBase; entry += ENTRY_BYTES) {
    store<u64>(entry, load<u64>(entry, UNMANAGED), USED);
    store<u64>(entry, load<u64>(entry, PINNED), PENDING);
  }
  run.cursor = 0;
  run.limit = 0;
  if (FILLS_GAPS) forgetGaps();
  markTop = markBase;

  // A frame's slots are not cleared when it is made. What they hold from earlier frames was written after this
  // point, or is marked now, so it is never a freed object.
  let frames = __stack_pointer;
  memory.fill(__data_end, 0, frames - __data_end);
  for (; frames < __heap_base; frames += sizeof<usize>()) __visit(load<usize>(frames), 0);
  __visit_globals(0);
  trace(markBase);

  if (AUTOMATIC) plan(space.top);
  if (TRACKS_OBJECTS) bury();
  // Under stress, freed memory stays poisoned for as long as possible.
  if (!ASC_GC_STRESS) restartSearches();
}

/** Empties the mark stack, and passes over the map for pinned objects and those that found the stack full. */
function trace(markBase: usize): void {
  let next: usize = 0;
  anyPending = false;
  while (true) {
    for (let top: usize; (top = markTop) != markBase; ) {
      markTop = top -= sizeof<usize>();
      __visit_members(load<usize>(top), 0);
    }
    next = find(PENDING, next, space.top, true);
    if (next != space.top) {
      let entry = entryOf(next);
      store<u64>(entry, load<u64>(entry, PENDING) & ~bitOf(next), PENDING);
      __visit(next, 0);
    } else {
      if (!anyPending) return;
      anyPending = false;
      next = 0;
    }
  }
}

/** Finalizes and poisons the dead objects. Each stays in use until then, because a finalizer may allocate. */
function bury(): void {
  for (let address: usize = 0; address < space.top; address += ENTRY_SPAN) {
    let entry = entryOf(address);
    let dead = load<u64>(entry, STARTS) & ~load<u64>(entry, USED);
    store<u64>(entry, dead, PENDING);
    store<u64>(entry, load<u64>(entry, STARTS) & ~dead, STARTS);
    if (!isDefined(__finalize)) continue;
    for (; dead; dead &= dead - 1) {
      let object = address + (<usize>ctz(dead) << 4);
      paint(USED, object, blockBytes(sizeOf(object)), true);
    }
  }
  finalizing = true;
  for (let object: usize = 0; (object = find(PENDING, object, space.top, true)) != space.top; ) {
    if (isDefined(__finalize)) __finalize(object);
    let bytes = blockBytes(sizeOf(object));
    if (ASC_GC_STRESS) memory.fill(object - TOTAL_OVERHEAD, POISON, bytes);
    paint(USED, object, bytes, false);
    space.freed += bytes;
    object += bytes;
  }
  finalizing = false;
}

@global @unsafe @collects @noinline export function __collect(): void {
  collect();
}

function setPinned(object: usize, pinned: bool): void {
  if (object < __heap_base) return;
  if (isSet(PINNED, object) == pinned) {
    __abort(pinned ? "Object already pinned" : "Object is not pinned");
  }
  paint(PINNED, object, AL_SIZE, pinned);
}

@global @unsafe @noinline export function __pin(object: usize): usize {
  setPinned(object, true);
  return object;
}

@global @unsafe @noinline export function __unpin(object: usize): void {
  setPinned(object, false);
}
