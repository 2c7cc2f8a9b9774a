// A loop over structs, optionals and results, which allocates nothing. Its baseline spells them out as numbers.

type Point { x: i32, y: i32 }
type Outside { distance: i32 }
impl Outside : ErrorCode { }

function step(point: Point, seed: i32): Point? {
  if ((seed & 7) == 0) return nil;
  return Point(x: point.x + (seed >> 8 & 15) - 7, y: point.y + (seed >> 16 & 15) - 7);
}

function inside(point: Point): Point !! Outside {
  let distance = abs(point.x) + abs(point.y);
  if (distance > 1000) throw Outside(distance: distance);
  return point;
}

export function run(n: i32): i32 {
  let mut point = Point(x: 0, y: 0);
  let mut seed: i32 = 1;
  let mut digest: i32 = 0;
  for (let mut i: i32 = 0; i < n * 10000000; i++) {
    seed = seed * 1664525 + 1013904223;
    let moved = inside(step(point, seed >> 4) ?? point);
    if (moved is Outside) digest = digest * 31 + moved.distance;
    point = moved ?? Point(x: 0, y: 0);
  }
  return digest + point.x;
}

export function baseline(n: i32): i32 {
  let mut x: i32 = 0;
  let mut y: i32 = 0;
  let mut seed: i32 = 1;
  let mut digest: i32 = 0;
  for (let mut i: i32 = 0; i < n * 10000000; i++) {
    seed = seed * 1664525 + 1013904223;
    if ((seed >> 4 & 7) != 0) {
      x += (seed >> 12 & 15) - 7;
      y += (seed >> 20 & 15) - 7;
    }
    let distance = abs(x) + abs(y);
    if (distance > 1000) {
      digest = digest * 31 + distance;
      x = 0;
      y = 0;
    }
  }
  return digest + x;
}
