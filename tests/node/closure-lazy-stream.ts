class Stream<T> {
  head: T;
  private make: () => Stream<T>;
  private rest: Stream<T> | null = null;

  constructor(head: T, make: () => Stream<T>) {
    this.head = head;
    this.make = make;
  }

  get tail(): Stream<T> { return (this.rest ??= this.make()); }
}
function from(n: i32): Stream<i32> { return new Stream<i32>(n, () => from(n + 1)); }
function without(stream: Stream<i32>, factor: i32): Stream<i32> {
  while (stream.head % factor == 0) stream = stream.tail;
  return new Stream<i32>(stream.head, () => without(stream.tail, factor));
}
let stream = from(2);
const primes: i32[] = [];
for (; primes.length < 12; stream = without(stream, stream.head)) primes.push(stream.head);
console.log(primes.join(" "));
