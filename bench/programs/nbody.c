// The twin of nbody.ts.
#include "_random.h"
#include "_vector.h"

typedef struct { Vector position, velocity; double mass; } Body;

static void step(Body *bodies, int count, double dt) {
  for (int i = 0; i < count; i++) {
    Vector acceleration = {0, 0, 0};
    for (int j = 0; j < count; j++) {
      if (i == j) continue;
      Vector offset = subtract(bodies[j].position, bodies[i].position);
      double square = dot(offset, offset) + 0.01;
      acceleration = add(acceleration, scale(offset, bodies[j].mass / (square * sqrt(square))));
    }
    bodies[i].velocity = add(bodies[i].velocity, scale(acceleration, dt));
  }
  for (int i = 0; i < count; i++) bodies[i].position = add(bodies[i].position, scale(bodies[i].velocity, dt));
}

EXPORT_RUN int run(int n) {
  Random random = {8};
  int count = 97 + n, checksum = 0;
  Body *bodies = calloc(count, sizeof *bodies);
  for (int i = 0; i < count; i++) {
    bodies[i].position = random_vector(&random, 10);
    bodies[i].mass = 0.5 + random_unit(&random);
  }
  for (int tick = 0; tick < n * 200; tick++) step(bodies, count, 0.001);
  for (int i = 0; i < count; i++) checksum = mix(checksum, (int)(bodies[i].position.x * 1e6));
  free(bodies);
  return checksum;
}
