// The operations of `memory` under the names that libraries import.

export function memcpy(to: usize, from: usize, size: usize): void { memory.copy(to, from, size); }
export function memmove(to: usize, from: usize, size: usize): void { memory.copy(to, from, size); }
export function memset(to: usize, byte: u8, size: usize): void { memory.fill(to, byte, size); }
export function memcmp(left: usize, right: usize, size: usize): i32 { return memory.compare(left, right, size); }
