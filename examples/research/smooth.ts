// The program that docs/research.md experiments on.

class Pair {
  constructor(public low: i32, public high: i32) {}
}

function order(a: i32, b: i32): Pair {
  return new Pair(min(a, b), max(a, b));
}

function smooth(from: Float32Array, to: Float32Array): void {
  for (let i = 1; i < from.length - 1; i++) {
    to[i] = (from[i - 1] + from[i] + from[i + 1]) / 3;
  }
}

function walk(next: Int32Array, steps: i32): i32 {
  let at = 0, sum = 0;
  for (let i = 0; i < steps; i++) {
    const pair = order(at, next[at]);
    at = next[(pair.high + i) & 1023];
    sum = (sum & pair.low) + (sum | pair.low);
  }
  return sum;
}

export function run(rounds: i32): i32 {
  const size = 1024 + (rounds & 1);
  const from = new Float32Array(size), to = new Float32Array(size), next = new Int32Array(size);
  for (let i = 0; i < size; i++) {
    from[i] = <f32>i;
    next[i] = (i * 7 + 1) % size;
  }
  let result = 0;
  for (let round = 0; round < rounds; round++) {
    smooth(from, to);
    result += walk(next, 1000 + round) + <i32>to[round % size];
  }
  return result;
}
