// The twin of levenshtein.ts.
#include "_random.h"

static char *random_gene(int length, Random *random) {
  char *gene = calloc(length + 1, 1);
  for (int i = 0; i < length; i++) gene[i] = "ACGT"[random_below(random, 4)];
  return gene;
}

static int edit_distance(const char *a, const char *b) {
  int rows = strlen(a), columns = strlen(b);
  int (*table)[columns + 1] = malloc((rows + 1) * sizeof *table);
  for (int i = 0; i <= rows; i++) table[i][0] = i;
  for (int j = 0; j <= columns; j++) table[0][j] = j;
  for (int i = 1; i <= rows; i++) {
    for (int j = 1; j <= columns; j++) {
      int cost = a[i - 1] == b[j - 1] ? 0 : 1;
      table[i][j] = min(min(table[i - 1][j], table[i][j - 1]) + 1, table[i - 1][j - 1] + cost);
    }
  }
  int distance = table[rows][columns];
  free(table);
  return distance;
}

EXPORT_RUN int run(int n) {
  Random random = {4};
  int checksum = 0;
  for (int round = 0; round < n * 40; round++) {
    char *a = random_gene(300 + random_below(&random, 200), &random);
    char *b = random_gene(300 + random_below(&random, 200), &random);
    checksum = mix(checksum, edit_distance(a, b));
    free(a);
    free(b);
  }
  return checksum;
}
