class Pair<A, B> {
  first: A;
  second: B;
  constructor(first: A, second: B) {
    this.first = first;
    this.second = second;
  }
  swapped(): Pair<B, A> {
    const { first, second } = this;
    return new Pair<B, A>(second, first);
  }
}
const { first, second: [n, flag] } = new Pair<[i32, boolean], string>([4, true], "four").swapped();
console.log(`${first} ${n} ${flag}`);
