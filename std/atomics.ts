import { bytesOf } from "./util/elements";

@inline function addressOf<A>(array: A, index: i32): usize {
  __check_index(<u32>index < <u32>array.length);
  return array.dataStart + bytesOf<valueof<A>>(index);
}

/** Atomic operations on the elements of an integer typed array. Those that change one return its old value. */
export namespace Atomics {
  export function load<A>(array: A, index: i32): valueof<A> {
    return atomic.load<valueof<A>>(addressOf<A>(array, index));
  }

  export function store<A>(array: A, index: i32, value: valueof<A>): void {
    atomic.store<valueof<A>>(addressOf<A>(array, index), value);
  }

  export function add<A>(array: A, index: i32, value: valueof<A>): valueof<A> {
    return atomic.add<valueof<A>>(addressOf<A>(array, index), value);
  }

  export function sub<A>(array: A, index: i32, value: valueof<A>): valueof<A> {
    return atomic.sub<valueof<A>>(addressOf<A>(array, index), value);
  }

  export function and<A>(array: A, index: i32, value: valueof<A>): valueof<A> {
    return atomic.and<valueof<A>>(addressOf<A>(array, index), value);
  }

  export function or<A>(array: A, index: i32, value: valueof<A>): valueof<A> {
    return atomic.or<valueof<A>>(addressOf<A>(array, index), value);
  }

  export function xor<A>(array: A, index: i32, value: valueof<A>): valueof<A> {
    return atomic.xor<valueof<A>>(addressOf<A>(array, index), value);
  }

  export function exchange<A>(array: A, index: i32, value: valueof<A>): valueof<A> {
    return atomic.xchg<valueof<A>>(addressOf<A>(array, index), value);
  }

  export function compareExchange<A>(array: A, index: i32, expected: valueof<A>, replacement: valueof<A>): valueof<A> {
    return atomic.cmpxchg<valueof<A>>(addressOf<A>(array, index), expected, replacement);
  }

  /** Waits on the first element, for `timeout` nanoseconds or, if that is negative, until woken. */
  export function wait<A>(array: A, value: valueof<A>, timeout: i64 = -1): AtomicWaitResult {
    return atomic.wait<valueof<A>>(addressOf<A>(array, 0), value, timeout);
  }

  export function notify<A>(array: A, index: i32, count: i32 = -1): i32 {
    return atomic.notify(addressOf<A>(array, index), count);
  }

  export function isLockFree(size: usize): bool {
    return size == 1 || size == 2 || size == 4;
  }
}
