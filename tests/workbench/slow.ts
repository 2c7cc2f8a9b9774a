// One loop for each reason to be slow, and one that is not. `explain.rs` finds lines by their comments.

class Point {
  constructor(public x: i32, public y: i32) {}
}

class Shape {
  area(): i32 { return 0; }
}

class Square extends Shape {
  area(): i32 { return 4; }
}

export function scale(values: Float32Array, count: i32): void {
  for (let i = 0; i < count; i++) { // fast
    values[i] *= 2; // hoisted
  }
}

export function total(values: Float64Array): f64 {
  let sum = 0.0;
  for (let i = 0; i < values.length; i++) sum += values[i]; // float sum
  return sum;
}

export function chase(next: Int32Array, steps: i32): i32 {
  let at = 0;
  do { // chase
    at = next[at]; // unbounded
  } while (--steps > 0);
  return at;
}

export function prefix(values: Int32Array): void {
  for (let i = 2; i < values.length; i++) values[i] += values[i >> 1]; // dependent
}

export function points(count: i32): Point[] {
  const all: Point[] = [];
  while (count-- > 0) { // allocating
    const step = new Point(count, 1); // local
    all.push(new Point(step.x, step.y)); // escaping
  }
  return all;
}

export function label(count: i32): string {
  let text = "";
  for (let i = 0; i < count; i++) { // joining
    text += i.toString(); // library
  }
  return text;
}

export function areas(shapes: Shape[]): i32 {
  const known: Shape = new Square();
  let sum = known.area(); // direct
  for (let i = 0; i < shapes.length; i++) { // dispatching
    sum += shapes[i].area(); // virtual
  }
  return sum;
}

export function shape(square: bool): Shape {
  return square ? new Square() : new Shape();
}

export function find(values: Int32Array, wanted: i32): i32 {
  return values.indexOf(wanted); // searching
}
