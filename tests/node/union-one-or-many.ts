function toList<T>(value: T | T[]): T[] {
  return value instanceof Array ? value : [value];
}
console.log(toList<string>("one").join("+"));
console.log(toList<string>(["one", "two"]).join("+"));
console.log([...toList<i32>(1), ...toList<i32>([2, 3])].join("+"));
