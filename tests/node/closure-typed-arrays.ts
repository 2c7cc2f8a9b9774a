function main(): void {
  const bytes = new Uint8Array(6);
  let next = 250;
  bytes.forEach((_, i) => { bytes[i] = next; next += 3; });
  const floor = bytes[3];
  const [low, high] = [bytes.filter((b) => b <= floor), bytes.filter((b) => b > floor)];
  console.log(`${bytes.join(",")} / ${low.join(",")} / ${high.join(",")}`);
}
main();
