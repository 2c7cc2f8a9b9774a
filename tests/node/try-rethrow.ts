class Wrapped extends Error {
  inner: Error;
  constructor(message: string, inner: Error) {
    super(message);
    this.inner = inner;
  }
}
const original = new RangeError("depth 0");
function descend(depth: i32): void {
  if (depth == 0) throw original;
  try {
    descend(depth - 1);
  } catch (error) {
    if (depth % 2 == 1) throw error;
    throw new Wrapped(`depth ${depth}`, error as Error);
  }
}
try {
  descend(5);
} catch (caught) {
  let error = caught as Error;
  for (; error instanceof Wrapped; error = error.inner) console.log(error.message);
  console.log(`${error == original}`);
}
