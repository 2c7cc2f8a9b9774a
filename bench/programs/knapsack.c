// The twin of knapsack.ts.
#include "_random.h"

typedef struct { int weight, value; } Item;

static int best_value(const Item *items, int count, int capacity) {
  int *previous = calloc(capacity + 1, sizeof(int)), *current = calloc(capacity + 1, sizeof(int));
  for (int i = 0; i < count; i++) {
    Item item = items[i];
    for (int room = 0; room < item.weight; room++) current[room] = previous[room];
    for (int room = item.weight; room < capacity + 1; room++) {
      current[room] = max(previous[room], previous[room - item.weight] + item.value);
    }
    int *row = previous;
    previous = current;
    current = row;
  }
  int best = previous[capacity];
  free(previous);
  free(current);
  return best;
}

EXPORT_RUN int run(int n) {
  Random random = {5};
  int checksum = 0;
  for (int round = 0; round < n * 5; round++) {
    Item items[500];
    for (int i = 0; i < 500; i++) {
      items[i].weight = 1 + random_below(&random, 400);
      items[i].value = 1 + random_below(&random, 1000);
    }
    checksum = mix(checksum, best_value(items, 500, 15000 + random_below(&random, 5000)));
  }
  return checksum;
}
