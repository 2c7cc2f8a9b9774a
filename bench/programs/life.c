// The twin of life.ts.
#include "_random.h"

static void step(const uint8_t *restrict from, uint8_t *restrict to, int width, int height) {
  for (int y = 1; y < height - 1; y++) {
    for (int x = 1; x < width - 1; x++) {
      const uint8_t *cell = from + y * width + x, *above = cell - width, *below = cell + width;
      uint8_t neighbours = above[-1] + above[0] + above[1] + cell[-1] + cell[1] + below[-1] + below[0] + below[1];
      to[y * width + x] = (neighbours | *cell) == 3;
    }
  }
}

EXPORT_RUN int run(int n) {
  Random random = {14};
  int width = 509 + n, height = 512, cells = width * height, checksum = 0;
  uint8_t *boards = calloc(2, cells);
  for (int y = 1; y < height - 1; y++) {
    for (int x = 1; x < width - 1; x++) boards[y * width + x] = random_below(&random, 2);
  }
  for (int generation = 0; generation < n * 100; generation++) {
    step(boards, boards + cells, width, height);
    step(boards + cells, boards, width, height);
  }
  for (int i = 0; i < cells; i++) checksum = mix(checksum, boards[i]);
  free(boards);
  return checksum;
}
