// The twin of raytrace.ts.
#include "_random.h"
#include "_vector.h"

typedef struct { Vector origin, direction; } Ray;
typedef struct { Vector centre; double radius; Vector colour; } Sphere;
typedef struct { const Sphere *sphere; double distance; } Hit;
typedef struct { Sphere *spheres; int count; Vector light; } Scene;

static double intersect(const Sphere *sphere, Ray ray) {
  Vector offset = subtract(sphere->centre, ray.origin);
  double along = dot(offset, ray.direction);
  double square = sphere->radius * sphere->radius - dot(offset, offset) + along * along;
  return square < 0 ? -1 : along - sqrt(square);
}

static Hit nearest(const Scene *scene, Ray ray) {
  Hit hit = {NULL, 0};
  for (int i = 0; i < scene->count; i++) {
    double distance = intersect(&scene->spheres[i], ray);
    if (distance > 1e-6 && (!hit.sphere || distance < hit.distance)) hit = (Hit){&scene->spheres[i], distance};
  }
  return hit;
}

static Vector trace(const Scene *scene, Ray ray, int depth) {
  Hit hit = nearest(scene, ray);
  if (!hit.sphere) return (Vector){0.2, 0.3, 0.5};
  Vector point = add(ray.origin, scale(ray.direction, hit.distance));
  Vector normal = normalize(subtract(point, hit.sphere->centre));
  double facing = dot(normal, scene->light);
  bool is_lit = facing > 0 && !nearest(scene, (Ray){point, scene->light}).sphere;
  Vector colour = scale(hit.sphere->colour, is_lit ? 0.1 + facing : 0.1);
  if (depth == 0) return colour;
  Vector reflected = subtract(ray.direction, scale(normal, 2 * dot(normal, ray.direction)));
  return add(colour, scale(trace(scene, (Ray){point, reflected}, depth - 1), 0.5));
}

EXPORT_RUN int run(int n) {
  Random random = {9};
  Scene scene = {malloc((21 + n) * sizeof(Sphere)), 21 + n, normalize((Vector){1, 2, -1})};
  for (int i = 0; i < scene.count; i++) {
    scene.spheres[i].centre = random_vector(&random, 10);
    scene.spheres[i].radius = 0.5 + random_unit(&random);
    scene.spheres[i].colour = add(random_vector(&random, 1), (Vector){0.5, 0.5, 0.5});
  }
  int checksum = 0;
  for (int frame = 0; frame < n; frame++) {
    Vector eye = {frame, 0, -14};
    for (int y = 0; y < 300; y++) {
      for (int x = 0; x < 300; x++) {
        Vector colour = trace(&scene, (Ray){eye, normalize((Vector){x - 150, 150 - y, 350})}, 3);
        checksum = mix(checksum, (int)((colour.x + colour.y + colour.z) * 85));
      }
    }
  }
  free(scene.spheres);
  return checksum;
}
