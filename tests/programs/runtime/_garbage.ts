/** Collects, then overwrites whatever was freed. */
@noinline export function churn(): void {
  __collect();
  for (let size = 1; size <= 256; size *= 2) {
    for (let i = 0; i < (ASC_GC_STRESS ? 1 : 20); i++) new StaticArray<i32>(size).fill(-1);
  }
}

export function megabytes(): i32 {
  return <i32>(memory.size() >> 4);
}
