// The twin of interpreter.ts.
#include "_random.h"

enum { VARIABLES = 8, STATEMENTS = 12 };

typedef enum { CONSTANT, VARIABLE, MULTIPLY, LESS, XOR, ADD, ASSIGN, IF } Kind;
typedef struct Node { Kind kind; int number; struct Node *first, *second, *third; } Node;

static int evaluate(const Node *node, const int *variables) {
  switch (node->kind) {
    case CONSTANT: return node->number;
    case VARIABLE: return variables[node->number];
    case MULTIPLY: return evaluate(node->first, variables) * evaluate(node->second, variables);
    case LESS: return evaluate(node->first, variables) < evaluate(node->second, variables);
    case XOR: return evaluate(node->first, variables) ^ evaluate(node->second, variables);
    default: return evaluate(node->first, variables) + evaluate(node->second, variables);
  }
}

static void execute(const Node *node, int *variables) {
  if (node->kind == ASSIGN) variables[node->number] = evaluate(node->first, variables);
  else execute(evaluate(node->first, variables) & 1 ? node->second : node->third, variables);
}

static Node *random_expression(int depth, Random *random) {
  Node *node = calloc(1, sizeof *node);
  node->kind = min(random_below(random, depth == 0 ? 2 : 8), ADD);
  if (node->kind <= VARIABLE) {
    node->number = random_below(random, node->kind == CONSTANT ? 1000 : VARIABLES);
  } else {
    node->first = random_expression(depth - 1, random);
    node->second = random_expression(depth - 1, random);
  }
  return node;
}

static Node *random_statement(int depth, Random *random) {
  Node *node = calloc(1, sizeof *node);
  if (depth == 0 || random_below(random, 3) > 0) {
    node->kind = ASSIGN;
    node->number = random_below(random, VARIABLES);
    node->first = random_expression(3, random);
  } else {
    node->kind = IF;
    node->first = random_expression(2, random);
    node->second = random_statement(depth - 1, random);
    node->third = random_statement(depth - 1, random);
  }
  return node;
}

static void drop(Node *node) {
  if (!node) return;
  drop(node->first);
  drop(node->second);
  drop(node->third);
  free(node);
}

EXPORT_RUN int run(int n) {
  Random random = {12};
  int checksum = 0;
  for (int round = 0; round < n * 20; round++) {
    Node *body[STATEMENTS];
    int variables[VARIABLES];
    for (int i = 0; i < STATEMENTS; i++) body[i] = random_statement(2, &random);
    for (int i = 0; i < VARIABLES; i++) variables[i] = round;
    for (int time = 0; time < 1200; time++) {
      for (int i = 0; i < STATEMENTS; i++) execute(body[i], variables);
    }
    for (int i = 0; i < VARIABLES; i++) checksum = mix(checksum, variables[i]);
    for (int i = 0; i < STATEMENTS; i++) drop(body[i]);
  }
  return checksum;
}
