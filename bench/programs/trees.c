// The twin of trees.ts.
#include "_random.h"

typedef struct Tree { struct Tree *left, *right; int value; } Tree;

static int sum(const Tree *tree) {
  return tree->value + (tree->left ? sum(tree->left) : 0) + (tree->right ? sum(tree->right) : 0);
}

static Tree *build(int depth, int value) {
  Tree *tree = malloc(sizeof *tree);
  tree->left = depth ? build(depth - 1, 2 * value) : NULL;
  tree->right = depth ? build(depth - 1, 2 * value + 1) : NULL;
  tree->value = value;
  return tree;
}

static void drop(Tree *tree) {
  if (tree->left) drop(tree->left);
  if (tree->right) drop(tree->right);
  free(tree);
}

EXPORT_RUN int run(int n) {
  Random random = {10};
  Tree *lasting = build(15, 1);
  int checksum = 0;
  for (int round = 0; round < n * 120; round++) {
    Tree *tree = build(4 + random_below(&random, 11), round);
    checksum = mix(checksum, sum(tree));
    drop(tree);
  }
  checksum = mix(checksum, sum(lasting));
  drop(lasting);
  return checksum;
}
