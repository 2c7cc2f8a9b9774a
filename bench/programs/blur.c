// The twin of blur.ts.
#include "_random.h"

static void blur(const uint8_t *restrict in, uint8_t *restrict out, int w, int h) {
  for (int y = 1; y < h - 1; y++) {
    for (int x = 1; x < w - 1; x++) {
      int i = y * w + x;
      int above = in[i - w - 1] + 2 * in[i - w] + in[i - w + 1];
      int level = in[i - 1] + 2 * in[i] + in[i + 1];
      int below = in[i + w - 1] + 2 * in[i + w] + in[i + w + 1];
      out[i] = (above + 2 * level + below + 8) >> 4;
    }
  }
}

static void sobel(const uint8_t *restrict in, uint8_t *restrict out, int w, int h) {
  for (int y = 1; y < h - 1; y++) {
    for (int x = 1; x < w - 1; x++) {
      int i = y * w + x;
      int left = in[i - w - 1] + 2 * in[i - 1] + in[i + w - 1];
      int right = in[i - w + 1] + 2 * in[i + 1] + in[i + w + 1];
      int top = in[i - w - 1] + 2 * in[i - w] + in[i - w + 1];
      int bottom = in[i + w - 1] + 2 * in[i + w] + in[i + w + 1];
      out[i] = min(abs(right - left) + abs(bottom - top), 255);
    }
  }
}

EXPORT_RUN int run(int n) {
  Random random = {1};
  int w = 640 + n, h = 480, checksum = 0;
  uint8_t *image = calloc(w, h), *smooth = calloc(w, h);
  for (int i = 0; i < w * h; i++) image[i] = random_below(&random, 256);
  for (int pass = 0; pass < n * 12; pass++) {
    blur(image, smooth, w, h);
    sobel(smooth, image, w, h);
  }
  for (int i = 0; i < w * h; i++) checksum = mix(checksum, image[i]);
  free(image);
  free(smooth);
  return checksum;
}
