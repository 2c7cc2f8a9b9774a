class Steps {
  [Symbol.iterator]() {
    let count = 0;
    return { next() { count++; return { done: count > 3, value: count * count }; } };
  }
}
class Builder { start(): this { return this; } }
class Collector extends Builder {
  all: i32[] = [0];
  collect(): string { this.all.push(...new Steps(), 16); return this.all.join(); }
}
console.log(new Collector().start().collect());
