function resolve(source: string | (() => string)): string {
  return typeof source == "function" ? source() : source;
}
function main(): void {
  let calls = 0;
  const lazy = (): string => `call ${++calls}`;
  console.log([resolve("plain"), resolve(lazy), resolve(lazy)].join(", "));
}
main();
