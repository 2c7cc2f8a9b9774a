// Objects that are taken apart keep their identity, and see each other's stores.
import { churn } from "./_garbage";

class Point {
  tag: i8 = 0;

  constructor(public x: i32, public y: i32) {}

  add(other: Point): Point {
    return new Point(this.x + other.x, this.y + other.y);
  }
}

class Segment {
  constructor(public from: Point, public to: Point) {}
}

let remembered: Point | null = null;

@noinline function remember(point: Point): void {
  point.x += 100;
  remembered = point;
}

@noinline function opaque(value: i32): i32 {
  return memory.size() < 0 ? 0 : value;
}

@noinline function walk(start: Point, steps: i32): Point {
  let at = start;
  for (let i = 0; i < steps; i++) at = at.add(new Point(1, 2));
  return at;
}
const origin = new Point(5, 5);
assert(walk(origin, opaque(0)) == origin);
assert(walk(origin, opaque(3)).y == 11 && origin.y == 5);

// The first trip changes the caller's object, and the later ones do not.
@noinline function change(start: Point, steps: i32): i32 {
  let at = start;
  for (let i = 0; i < steps; i++) {
    at.x++;
    at = new Point(at.x, start.x);
  }
  return at.x * 100 + at.y;
}
assert(change(origin, opaque(3)) == 806 && origin.x == 6);

@noinline function aliased(same: bool): i32 {
  const a = new Point(1, 1);
  const b = same ? a : new Point(1, 1);
  b.x = 7;
  return a.x + (a == b ? 10 : 0);
}
assert(aliased(opaque(1) != 0) == 17 && aliased(opaque(0) != 0) == 1);

@noinline function sometimes(escapes: bool): i32 {
  const point = new Point(1, 2);
  if (escapes) remember(point);
  point.y += point.x;
  return point.y + (point == remembered ? 1000 : 0);
}
assert(sometimes(opaque(0) != 0) == 3 && sometimes(opaque(1) != 0) == 1103 && remembered!.y == 103);

@noinline function best(count: i32): i32 {
  let found: Point | null = null;
  for (let i = 0; i < count; i++) {
    const score = i * 7 % 5;
    if (found == null || score > found.x) found = new Point(score, i);
  }
  return found ? found.y : -1;
}
assert(best(opaque(0)) == -1 && best(opaque(10)) == 2);

@noinline function fibonacci(steps: i32): i32 {
  let previous = new Point(0, 0), current = new Point(1, 0);
  for (let i = 0; i < steps; i++) {
    const next = previous.add(current);
    previous = current;
    current = next;
  }
  return previous.x;
}
assert(fibonacci(opaque(10)) == 55);

// The segment goes, and its ends must stay alive without it.
@noinline function nested(value: i32): i32 {
  const segment = new Segment(walk(origin, 1), new Point(value, 0));
  segment.to.tag = <i8>value;
  churn();
  return segment.from.x + segment.to.tag;
}
assert(nested(opaque(200)) == 7 - 56);

@noinline function smallArrays(value: i32): i32 {
  const numbers = [value, value + 1, value + 2];
  const points = [walk(origin, 1), new Point(value, 0)];
  const fixed = new StaticArray<Point>(2);
  fixed[1] = walk(origin, 2);
  churn();
  numbers[1] *= 2;
  return numbers[0] + numbers[1] + numbers[2] + numbers.length + points[0].x + points[1].x + fixed[1].x;
}
assert(smallArrays(opaque(1)) == 1 + 4 + 3 + 3 + 7 + 1 + 8);
