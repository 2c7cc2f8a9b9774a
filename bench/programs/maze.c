// The twin of maze.ts.
#include "_random.h"

static const int STEP_X[] = {1, 0, -1, 0}, STEP_Y[] = {0, 1, 0, -1};

static int flood(const bool *walls, int width, int height, int start) {
  int cells = width * height, length = 0, total = 0;
  int *distances = malloc(cells * sizeof(int)), *queue = malloc(cells * sizeof(int));
  memset(distances, -1, cells * sizeof(int));
  queue[length++] = start;
  distances[start] = 0;
  for (int head = 0; head < length; head++) {
    int cell = queue[head];
    total += distances[cell];
    for (int direction = 0; direction < 4; direction++) {
      int x = cell % width + STEP_X[direction], y = cell / width + STEP_Y[direction], next = y * width + x;
      if (x >= 0 && y >= 0 && x < width && y < height && !walls[next] && distances[next] < 0) {
        distances[next] = distances[cell] + 1;
        queue[length++] = next;
      }
    }
  }
  free(distances);
  free(queue);
  return total;
}

EXPORT_RUN int run(int n) {
  Random random = {7};
  int width = 297 + n, height = 300, checksum = 0;
  bool *walls = malloc(width * height);
  for (int i = 0; i < width * height; i++) walls[i] = random_below(&random, 100) < 30;
  for (int round = 0; round < n * 10; round++) {
    checksum = mix(checksum, flood(walls, width, height, random_below(&random, width * height)));
  }
  free(walls);
  return checksum;
}
