// The twin of avl.ts.
#include "_random.h"

typedef struct Node { struct Node *left, *right; int height, key; } Node;

static int height_of(const Node *node) { return node ? node->height : 0; }

static Node *update(Node *node) {
  node->height = 1 + max(height_of(node->left), height_of(node->right));
  return node;
}

static Node *rotate_right(Node *node) {
  Node *top = node->left;
  node->left = top->right;
  top->right = update(node);
  return update(top);
}

static Node *rotate_left(Node *node) {
  Node *top = node->right;
  node->right = top->left;
  top->left = update(node);
  return update(top);
}

static Node *insert(Node *node, int key) {
  if (!node) {
    node = malloc(sizeof *node);
    *node = (Node){NULL, NULL, 1, key};
    return node;
  }
  if (key < node->key) node->left = insert(node->left, key);
  else if (key > node->key) node->right = insert(node->right, key);
  int balance = height_of(node->left) - height_of(node->right);
  if (balance > 1) {
    if (key > node->left->key) node->left = rotate_left(node->left);
    return rotate_right(node);
  }
  if (balance < -1) {
    if (key < node->right->key) node->right = rotate_right(node->right);
    return rotate_left(node);
  }
  return update(node);
}

static bool contains(const Node *node, int key) {
  while (node) {
    if (key == node->key) return true;
    node = key < node->key ? node->left : node->right;
  }
  return false;
}

static void drop(Node *node) {
  if (!node) return;
  drop(node->left);
  drop(node->right);
  free(node);
}

EXPORT_RUN int run(int n) {
  Random random = {11};
  int checksum = 0;
  for (int round = 0; round < n * 6; round++) {
    Node *root = NULL;
    for (int i = 0; i < 10000; i++) root = insert(root, random_below(&random, 40000));
    int found = 0;
    for (int i = 0; i < 10000; i++) found += contains(root, random_below(&random, 40000));
    checksum = mix(mix(checksum, found), height_of(root));
    drop(root);
  }
  return checksum;
}
