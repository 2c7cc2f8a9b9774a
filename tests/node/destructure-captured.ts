function counters([start, step]: [i32, i32]): (() => i32)[] {
  let [low, high] = [start, start * 10];
  return [() => (low += step), () => (high -= step), () => { [low, high] = [high, low]; return low; }];
}
const [up, down, swap] = counters([5, 2]);
console.log(`${up()} ${down()} ${swap()} ${up()} ${down()}`);
