// The twin of gauss.ts.
#include "_random.h"

static void solve(double *system, double *solution, int size) {
  int columns = size + 1;
  for (int k = 0; k < size; k++) {
    int pivot = k;
    for (int row = k + 1; row < size; row++) {
      if (fabs(system[row * columns + k]) > fabs(system[pivot * columns + k])) pivot = row;
    }
    double *top = system + k * columns, *best = system + pivot * columns;
    for (int column = 0; column < columns; column++) {
      double value = top[column];
      top[column] = best[column];
      best[column] = value;
    }
    for (int row = k + 1; row < size; row++) {
      double *line = system + row * columns, factor = line[k] / top[k];
      for (int column = k; column < columns; column++) line[column] -= factor * top[column];
    }
  }
  for (int row = size - 1; row >= 0; row--) {
    double *line = system + row * columns, rest = line[size];
    for (int column = row + 1; column < size; column++) rest -= line[column] * solution[column];
    solution[row] = rest / line[row];
  }
}

EXPORT_RUN int run(int n) {
  Random random = {3};
  int size = 247 + n, checksum = 0;
  for (int round = 0; round < n * 4; round++) {
    double *system = malloc(size * (size + 1) * sizeof *system), *solution = malloc(size * sizeof *solution);
    for (int i = 0; i < size * (size + 1); i++) system[i] = random_unit(&random) - 0.5;
    solve(system, solution, size);
    for (int i = 0; i < size; i++) checksum = mix(checksum, (int)(solution[i] * 1000));
    free(system);
    free(solution);
  }
  return checksum;
}
