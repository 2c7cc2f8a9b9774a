// The twin of dijkstra.ts.
#include "_random.h"

enum { NODES = 5000 };

typedef struct { int to, weight; } Edge;
typedef struct { Edge *edges; int count; } Node;
typedef struct { int node, distance; } Visit;
typedef struct { Visit *items; int length, capacity; } Queue;

static void push(Queue *queue, Visit visit) {
  if (queue->length == queue->capacity) {
    queue->capacity = max(8, queue->capacity * 2);
    queue->items = realloc(queue->items, queue->capacity * sizeof(Visit));
  }
  int i = queue->length++;
  while (i > 0) {
    int parent = (i - 1) >> 1;
    if (queue->items[parent].distance <= visit.distance) break;
    queue->items[i] = queue->items[parent];
    i = parent;
  }
  queue->items[i] = visit;
}

static Visit pop(Queue *queue) {
  Visit *items = queue->items;
  int length = --queue->length, i = 0;
  Visit first = items[0], last = items[length];
  for (int child = 1; child < length; child = 2 * i + 1) {
    if (child + 1 < length && items[child + 1].distance < items[child].distance) child++;
    if (last.distance <= items[child].distance) break;
    items[i] = items[child];
    i = child;
  }
  items[i] = last;
  return first;
}

static void shortest_paths(const Node *graph, int source, int *distances) {
  Queue queue = {0};
  for (int node = 0; node < NODES; node++) distances[node] = INT32_MAX;
  distances[source] = 0;
  push(&queue, (Visit){source, 0});
  while (queue.length > 0) {
    Visit visit = pop(&queue);
    if (visit.distance > distances[visit.node]) continue;
    Node node = graph[visit.node];
    for (int i = 0; i < node.count; i++) {
      Edge edge = node.edges[i];
      int distance = visit.distance + edge.weight;
      if (distance < distances[edge.to]) {
        distances[edge.to] = distance;
        push(&queue, (Visit){edge.to, distance});
      }
    }
  }
  free(queue.items);
}

EXPORT_RUN int run(int n) {
  Random random = {6};
  Node *graph = malloc(NODES * sizeof *graph);
  int *distances = malloc(NODES * sizeof *distances), checksum = 0;
  for (Node *node = graph; node < graph + NODES; node++) {
    node->count = 2 + random_below(&random, 8);
    node->edges = malloc(node->count * sizeof(Edge));
    for (int i = 0; i < node->count; i++) {
      node->edges[i].to = random_below(&random, NODES);
      node->edges[i].weight = 1 + random_below(&random, 100);
    }
  }
  for (int source = 0; source < n * 15; source++) {
    shortest_paths(graph, source, distances);
    for (int node = 0; node < NODES; node++) checksum = mix(checksum, distances[node]);
  }
  for (int node = 0; node < NODES; node++) free(graph[node].edges);
  free(graph);
  free(distances);
  return checksum;
}
