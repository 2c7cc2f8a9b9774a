// Simulation: a recursive ray tracer with vector, ray and hit objects.
import { mix, Random } from "./_random";
import { Vector } from "./_vector";

class Ray {
  constructor(public origin: Vector, public direction: Vector) {}
}

class Sphere {
  constructor(public centre: Vector, public radius: f64, public colour: Vector) {}

  /** How far along the ray the sphere is met, or a negative number. */
  intersect(ray: Ray): f64 {
    const offset = this.centre.subtract(ray.origin);
    const along = offset.dot(ray.direction);
    const square = this.radius * this.radius - offset.dot(offset) + along * along;
    return square < 0 ? -1 : along - Math.sqrt(square);
  }
}

class Hit {
  constructor(public sphere: Sphere, public distance: f64) {}
}

class Scene {
  spheres: Sphere[] = [];
  light: Vector = new Vector(1, 2, -1).normalize();

  nearest(ray: Ray): Hit | null {
    let hit: Hit | null = null;
    for (let i = 0; i < this.spheres.length; i++) {
      const distance = this.spheres[i].intersect(ray);
      if (distance > 1e-6 && (hit == null || distance < hit.distance)) hit = new Hit(this.spheres[i], distance);
    }
    return hit;
  }

  trace(ray: Ray, depth: i32): Vector {
    const hit = this.nearest(ray);
    if (hit == null) return new Vector(0.2, 0.3, 0.5);
    const point = ray.origin.add(ray.direction.scale(hit.distance));
    const normal = point.subtract(hit.sphere.centre).normalize();
    const facing = normal.dot(this.light);
    const isLit = facing > 0 && this.nearest(new Ray(point, this.light)) == null;
    const colour = hit.sphere.colour.scale(isLit ? 0.1 + facing : 0.1);
    if (depth == 0) return colour;
    const reflected = ray.direction.subtract(normal.scale(2 * normal.dot(ray.direction)));
    return colour.add(this.trace(new Ray(point, reflected), depth - 1).scale(0.5));
  }
}

export function run(n: i32): i32 {
  const random = new Random(9);
  const scene = new Scene();
  const grey = new Vector(0.5, 0.5, 0.5);
  for (let i = 0; i < 21 + n; i++) {
    scene.spheres.push(new Sphere(Vector.random(random, 10), 0.5 + random.unit(), Vector.random(random, 1).add(grey)));
  }
  let checksum = 0;
  for (let frame = 0; frame < n; frame++) {
    const eye = new Vector(frame, 0, -14);
    for (let y = 0; y < 300; y++) {
      for (let x = 0; x < 300; x++) {
        const colour = scene.trace(new Ray(eye, new Vector(x - 150, 150 - y, 350).normalize()), 3);
        checksum = mix(checksum, <i32>((colour.x + colour.y + colour.z) * 85));
      }
    }
  }
  return checksum;
}
