function main(): void {
  const bumps: (() => i32)[] = [];
  for (let i = 0; i < 3; i++) {
    let total = i * 100;
    if (i == 1) continue;
    bumps.push(() => ++total + ++i);
  }
  for (const bump of bumps) console.log(`${bump()} ${bump()}`);
}
main();
