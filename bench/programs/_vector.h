// The twin of _vector.ts, with vectors as values.
typedef struct { double x, y, z; } Vector;

static inline Vector add(Vector a, Vector b) { return (Vector){a.x + b.x, a.y + b.y, a.z + b.z}; }

static inline Vector subtract(Vector a, Vector b) { return (Vector){a.x - b.x, a.y - b.y, a.z - b.z}; }

static inline Vector scale(Vector a, double factor) { return (Vector){a.x * factor, a.y * factor, a.z * factor}; }

static inline double dot(Vector a, Vector b) { return a.x * b.x + a.y * b.y + a.z * b.z; }

static inline Vector normalize(Vector a) { return scale(a, 1 / sqrt(dot(a, a))); }

static inline Vector random_vector(Random *random, double side) {
  double x = random_unit(random) - 0.5, y = random_unit(random) - 0.5, z = random_unit(random) - 0.5;
  return scale((Vector){x, y, z}, side);
}
