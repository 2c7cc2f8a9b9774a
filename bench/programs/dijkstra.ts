// Graph search: shortest paths over adjacency lists, with a binary heap of objects.
import { mix, Random } from "./_random";

class Edge {
  constructor(public to: i32, public weight: i32) {}
}

class Visit {
  constructor(public node: i32, public distance: i32) {}
}

class PriorityQueue {
  private items: Visit[] = [];

  get isEmpty(): bool {
    return this.items.length == 0;
  }

  push(visit: Visit): void {
    let i = this.items.push(visit) - 1;
    while (i > 0) {
      const parent = (i - 1) >> 1;
      if (this.items[parent].distance <= visit.distance) break;
      this.items[i] = this.items[parent];
      i = parent;
    }
    this.items[i] = visit;
  }

  pop(): Visit {
    const items = this.items;
    const first = items[0];
    const last = items.pop();
    if (items.length == 0) return first;
    let i = 0;
    for (let child = 1; child < items.length; child = 2 * i + 1) {
      if (child + 1 < items.length && items[child + 1].distance < items[child].distance) child++;
      if (last.distance <= items[child].distance) break;
      items[i] = items[child];
      i = child;
    }
    items[i] = last;
    return first;
  }
}

function shortestPaths(graph: Edge[][], source: i32): i32[] {
  const distances = new Array<i32>(graph.length).fill(i32.MAX_VALUE);
  const queue = new PriorityQueue();
  distances[source] = 0;
  queue.push(new Visit(source, 0));
  while (!queue.isEmpty) {
    const visit = queue.pop();
    if (visit.distance > distances[visit.node]) continue;
    const edges = graph[visit.node];
    for (let i = 0; i < edges.length; i++) {
      const distance = visit.distance + edges[i].weight;
      if (distance < distances[edges[i].to]) {
        distances[edges[i].to] = distance;
        queue.push(new Visit(edges[i].to, distance));
      }
    }
  }
  return distances;
}

export function run(n: i32): i32 {
  const random = new Random(6);
  const nodes = 5000;
  const graph: Edge[][] = [];
  for (let node = 0; node < nodes; node++) {
    const edges: Edge[] = [];
    for (let left = 2 + random.below(8); left > 0; left--) {
      edges.push(new Edge(random.below(nodes), 1 + random.below(100)));
    }
    graph.push(edges);
  }
  let checksum = 0;
  for (let source = 0; source < n * 15; source++) {
    const distances = shortestPaths(graph, source);
    for (let node = 0; node < nodes; node++) checksum = mix(checksum, distances[node]);
  }
  return checksum;
}
