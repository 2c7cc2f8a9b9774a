// Simulation: bodies under gravity, with small immutable vector objects.
import { mix, Random } from "./_random";
import { Vector } from "./_vector";

class Body {
  velocity: Vector = new Vector(0, 0, 0);

  constructor(public position: Vector, public mass: f64) {}
}

function step(bodies: Body[], dt: f64): void {
  for (let i = 0; i < bodies.length; i++) {
    const body = bodies[i];
    let acceleration = new Vector(0, 0, 0);
    for (let j = 0; j < bodies.length; j++) {
      if (i == j) continue;
      const offset = bodies[j].position.subtract(body.position);
      const square = offset.dot(offset) + 0.01;
      acceleration = acceleration.add(offset.scale(bodies[j].mass / (square * Math.sqrt(square))));
    }
    body.velocity = body.velocity.add(acceleration.scale(dt));
  }
  for (let i = 0; i < bodies.length; i++) {
    bodies[i].position = bodies[i].position.add(bodies[i].velocity.scale(dt));
  }
}

export function run(n: i32): i32 {
  const random = new Random(8);
  const bodies: Body[] = [];
  for (let i = 0; i < 97 + n; i++) bodies.push(new Body(Vector.random(random, 10), 0.5 + random.unit()));
  for (let tick = 0; tick < n * 200; tick++) step(bodies, 0.001);
  let checksum = 0;
  for (let i = 0; i < bodies.length; i++) checksum = mix(checksum, <i32>(bodies[i].position.x * 1e6));
  return checksum;
}
