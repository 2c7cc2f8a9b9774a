// The twin of matmul.ts.
#include "_random.h"

static double *random_matrix(int size, Random *random) {
  double *matrix = malloc(size * size * sizeof *matrix);
  for (int i = 0; i < size * size; i++) matrix[i] = (random_unit(random) - 0.5) / 4;
  return matrix;
}

static double *multiply(const double *a, const double *b, int size) {
  double *product = calloc(size * size, sizeof *product);
  for (int i = 0; i < size; i++) {
    for (int k = 0; k < size; k++) {
      double factor = a[i * size + k];
      for (int j = 0; j < size; j++) product[i * size + j] += factor * b[k * size + j];
    }
  }
  return product;
}

EXPORT_RUN int run(int n) {
  Random random = {2};
  int size = 197 + n, checksum = 0;
  double *step = random_matrix(size, &random), *power = random_matrix(size, &random);
  for (int round = 0; round < n * 4; round++) {
    double *next = multiply(power, step, size);
    free(power);
    power = next;
  }
  for (int i = 0; i < size; i++) checksum = mix(checksum, (int)(power[i * size + i] * 1e6));
  free(step);
  free(power);
  return checksum;
}
