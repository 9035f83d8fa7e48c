/* Points and vectors of the plane. */
#pragma once

#include <math.h>

typedef struct {
  double x, y;
} vec2;

static inline vec2 add(vec2 a, vec2 b) { return (vec2){a.x + b.x, a.y + b.y}; }
static inline vec2 sub(vec2 a, vec2 b) { return (vec2){a.x - b.x, a.y - b.y}; }
static inline vec2 scaled(double s, vec2 a) { return (vec2){s * a.x, s * a.y}; }
static inline double dot(vec2 a, vec2 b) { return a.x * b.x + a.y * b.y; }
static inline double cross(vec2 a, vec2 b) { return a.x * b.y - a.y * b.x; }
static inline double norm(vec2 a) { return sqrt(dot(a, a)); }
static inline double distance(vec2 a, vec2 b) { return norm(sub(a, b)); }
static inline vec2 between(vec2 a, vec2 b, double s) { return add(a, scaled(s, sub(b, a))); }

/* The unit normal on the right of the way from a to b: outward on a counter-clockwise outline. */
static inline vec2 right_normal(vec2 a, vec2 b) { return scaled(1 / distance(a, b), (vec2){b.y - a.y, a.x - b.x}); }

/* The s in [0, 1] for which between(a, b, s) is nearest to p. */
static inline double nearest_on_segment(vec2 a, vec2 b, vec2 p) {
  const vec2 along = sub(b, a);
  const double s = dot(sub(p, a), along) / dot(along, along);
  return s > 0 ? (s < 1 ? s : 1) : 0;
}
