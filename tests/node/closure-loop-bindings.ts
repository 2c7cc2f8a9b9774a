function collect(): (() => i32)[] {
  const readers: (() => i32)[] = [];
  for (let i = 0; i < 6; i++) {
    readers.push(() => i);
    if (i == 2) i++;
  }
  for (var shared = 0; shared < 2; shared++) readers.push(() => shared);
  return readers;
}
console.log(collect().map((read) => read()).join(" "));
