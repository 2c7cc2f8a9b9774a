// The header in front of every managed object, under the names that libraries import.

export const AL_BITS: u32 = 4;
/** Every block starts at a multiple of this. */
export const AL_SIZE: usize = 1 << <usize>AL_BITS;
export const AL_MASK: usize = AL_SIZE - 1;

export const DEBUG = true;
export const TRACE = false;
export const RTRACE = false;
export const PROFILE = false;

/** The allocator keeps its records apart from the blocks, so it adds nothing to the header. */
@unmanaged export class BLOCK {}

/** What lies at `changetype<usize>(object) - TOTAL_OVERHEAD`. */
@unmanaged export class OBJECT extends BLOCK {
  rtId: u32;
  rtSize: u32;
}

export const BLOCK_OVERHEAD: usize = 0;
export const OBJECT_OVERHEAD: usize = 8;
export const TOTAL_OVERHEAD: usize = BLOCK_OVERHEAD + OBJECT_OVERHEAD;

// The limits are those of `asc`, so that the same lengths are refused.
export const BLOCK_MAXSIZE: usize = (1 << 30) - 4;
export const OBJECT_MAXSIZE: usize = (1 << 30) - 20;
