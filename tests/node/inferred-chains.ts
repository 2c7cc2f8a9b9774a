class Query<T> {
  items: T[];
  constructor(items: T[]) { this.items = items; }
  where(test: (item: T) => boolean) { return new Query<T>(this.items.filter((item) => test(item))); }
  select<U>(convert: (item: T) => U) { return new Query<U>(this.items.map((item) => convert(item))); }
}
function main(limit: i32): void {
  const query = new Query<i32>([1, 2, 3, 4, 5, 6])
    .where((n) => n <= limit)
    .select((n) => "*".repeat(n))
    .where((stars) => stars.length % 2 == 1)
    .select((stars) => [stars, `${stars.length}`]);
  console.log(query.items.map((parts) => parts.join("=")).join(" "));
}
main(5);
