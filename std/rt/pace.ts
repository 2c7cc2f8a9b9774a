// When to collect. Marking costs time in every collection, and a new page costs time once, when it is first touched.
// Their sum is least if the room between two collections is about the geometric mean of one collection's cost and
// of all that the program has allocated.

const LEAST_ROOM: f64 = 256 << 10;
/** The heap may reach this size, or three times what is alive. */
const SMALL_HEAP: f64 = 25 << 18;

// Costs are in bytes of new memory that take as long to touch.
const VISIT_COST: f64 = 48;
const MAP_COST_PER_BYTE: f64 = 1.0 / 64;
/** More room than this many times a collection's cost saves little, and spills out of the cache. */
const MOST_ROOM_PER_COST: f64 = 24;

export namespace pace {
  /** The bytes that were handed out since the last collection. */
  export let allocated: u64 = 0;
  /** Up to here, memory grows rather than being collected. */
  export let budget: u64 = ASC_SHRINK_LEVEL ? 1 << 20 : <u64>LEAST_ROOM;
  /** From here on, a collection runs even though there is free space. */
  export let most: u64 = <u64>LEAST_ROOM;
  /** What the running collection has found so far. */
  export let liveBytes: usize = 0;
  export let visits: usize = 0;
}

let allocatedInAll: f64 = 0;
let lastLive: f64 = 0;

/** Plans the next collection, at the end of one over a heap of `heapBytes`. */
@inline export function plan(heapBytes: usize): void {
  if (ASC_SHRINK_LEVEL) {
    pace.budget = <u64>pace.liveBytes + <u64>(heapBytes >> 3) + (1 << 20);
  } else {
    let live = <f64>pace.liveBytes;
    let cost = <f64>pace.visits * VISIT_COST + <f64>heapBytes * MAP_COST_PER_BYTE;
    allocatedInAll += <f64>pace.allocated;
    let most = cost * MOST_ROOM_PER_COST + LEAST_ROOM;
    // While most of what is new stays alive, the pages are needed anyway.
    let isGrowing = 2 * (live - lastLive) > <f64>pace.allocated;
    let room = min(isGrowing ? 2 * live : sqrt(allocatedInAll * cost), max(SMALL_HEAP - live, 2 * live));
    lastLive = live;
    pace.budget = <u64>min(max(room, LEAST_ROOM), most);
    pace.most = <u64>most;
    pace.visits = 0;
  }
  pace.allocated = 0;
  pace.liveBytes = 0;
}
