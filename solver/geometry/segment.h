/* Straight segments, in plain floating point. */
#pragma once

#include <stdbool.h>

#include "solver/base/vec2.h"

/* Twice the area of a, b, p: positive if p is on the left of the way from a to b. */
static inline double turn(vec2 a, vec2 b, vec2 p) { return cross(sub(b, a), sub(p, a)); }

static inline double distance_squared(vec2 a, vec2 b) { return dot(sub(a, b), sub(a, b)); }

static inline double segment_distance(vec2 a, vec2 b, vec2 p) {
  return norm(sub(sub(p, a), scaled(nearest_on_segment(a, b, p), sub(b, a))));
}

/* Whether ab and cd cross inside both, and where. Ends on one line may be judged either way by rounding, so the point
 * is checked to lie between c and d. */
static inline bool segments_cross(vec2 a, vec2 b, vec2 c, vec2 d, vec2 *where) {
  const double at_a = turn(c, d, a), at_b = turn(c, d, b);
  if (!(at_a * at_b < 0 && turn(a, b, c) * turn(a, b, d) < 0)) return false;
  *where = between(a, b, at_a / (at_a - at_b));
  if (c.x == d.x) where->x = c.x;
  if (c.y == d.y) where->y = c.y;
  return dot(sub(*where, c), sub(*where, d)) < 0;
}
