import { Random } from "./_random";

/** An immutable vector: every operation makes a new one. */
export class Vector {
  constructor(public x: f64, public y: f64, public z: f64) {}

  /** A point in the cube of this side around the origin. */
  static random(random: Random, side: f64): Vector {
    return new Vector(random.unit() - 0.5, random.unit() - 0.5, random.unit() - 0.5).scale(side);
  }

  add(other: Vector): Vector {
    return new Vector(this.x + other.x, this.y + other.y, this.z + other.z);
  }

  subtract(other: Vector): Vector {
    return new Vector(this.x - other.x, this.y - other.y, this.z - other.z);
  }

  scale(factor: f64): Vector {
    return new Vector(this.x * factor, this.y * factor, this.z * factor);
  }

  dot(other: Vector): f64 {
    return this.x * other.x + this.y * other.y + this.z * other.z;
  }

  normalize(): Vector {
    return this.scale(1 / Math.sqrt(this.dot(this)));
  }
}
