// Graph search: breadth-first flooding of a grid with walls.
import { mix, Random } from "./_random";

const STEP_X: i32[] = [1, 0, -1, 0];
const STEP_Y: i32[] = [0, 1, 0, -1];

class Maze {
  walls: bool[];

  constructor(public width: i32, public height: i32, random: Random) {
    this.walls = new Array<bool>(width * height);
    for (let i = 0; i < width * height; i++) this.walls[i] = random.below(100) < 30;
  }

  isOpen(x: i32, y: i32): bool {
    return x >= 0 && y >= 0 && x < this.width && y < this.height && !this.walls[y * this.width + x];
  }

  /** The sum of the distances to all the cells that can be reached. */
  flood(start: i32): i32 {
    const distances = new Int32Array(this.walls.length).fill(-1);
    const queue: i32[] = [start];
    distances[start] = 0;
    let total = 0;
    for (let head = 0; head < queue.length; head++) {
      const cell = queue[head];
      total += distances[cell];
      for (let direction = 0; direction < 4; direction++) {
        const x = (cell % this.width) + STEP_X[direction];
        const y = cell / this.width + STEP_Y[direction];
        if (this.isOpen(x, y) && distances[y * this.width + x] < 0) {
          distances[y * this.width + x] = distances[cell] + 1;
          queue.push(y * this.width + x);
        }
      }
    }
    return total;
  }
}

export function run(n: i32): i32 {
  const random = new Random(7);
  const maze = new Maze(297 + n, 300, random);
  let checksum = 0;
  for (let round = 0; round < n * 10; round++) checksum = mix(checksum, maze.flood(random.below(maze.walls.length)));
  return checksum;
}
