type Some<T> = { tag: "some"; value: T };
type None = { tag: "none" };
type Option<T> = Some<T> | None;
const none: None = { tag: "none" };
const some = <T>(value: T): Option<T> => ({ tag: "some", value });
function flat<A, B>(o: Option<A>, f: (a: A) => Option<B>): Option<B> {
  return o.tag === "some" ? f(o.value) : none;
}
function or<T>(o: Option<T>, d: T): T {
  return o.tag === "none" ? d : o.value;
}
const half = (n: i32) => (n % 2 == 0 ? some(n >> 1) : none);
console.log(`${or(flat(flat(some(12), half), half), -1)} ${or(flat(some(3), half), -1)}`);
function isSome<T>(o: Option<T>): o is Some<T> {
  return o.tag === "some";
}
console.log(
  [1, 2, 4]
    .map(half)
    .filter(isSome)
    .map((s) => s.value)
    .join(),
);
