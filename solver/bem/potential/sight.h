/* What one element gives to the field at one point x.
 *
 * With F = ∫ dy / (x − y) and t = (x − c) / (b − a) for the midpoint c, the element adds to 2π u
 *
 *     φ ∫ log(|x − y| / R) ds + mean(w) Im F + rise(w) Im(t F),
 *
 * and to 2π (∂x u − i ∂y u) it adds (φ |b − a| − i rise(w)) F / (b − a). The latter is integrated by parts: the terms
 * at the ends, which grow like 1 / r, cancel around each loop and are left out. */
#pragma once

#include <float.h>

#include "solver/bem/analytic.h"

/* Each without the factor 1 / 2π. */
typedef struct {
  double logarithm;   /* the mean of log(|x − y| / R) */
  double angle, tilt; /* Im F and Im(t F) */
  vec2 cauchy;        /* F / (b − a) */
} sight;

/* From x − a, x − b, b − a and F. */
INLINED sight sight_of(vec2 from_a, vec2 from_b, vec2 along, vec2 F, double radius) {
  const vec2 cauchy = over(F, along), ramp_F = times(from_a, cauchy);
  return (sight){.logarithm = ramp_F.x + log_ratio(dot(from_b, from_b), radius * radius) / 2 - 1,
                 .angle = F.y,
                 .tilt = ramp_F.y - F.y / 2,
                 .cauchy = cauchy};
}

/* The distance within which rounding cannot tell a point from one on e. */
static inline double rounding_margin(const bem_element *e) {
  return 2 * DBL_EPSILON * (fabs(e->a.x) + fabs(e->a.y) + fabs(e->b.x) + fabs(e->b.y));
}

/* A point as anchor + offset, which can lie nearer to the border than any rounded point could. */
typedef struct {
  vec2 anchor, offset;
  double margin; /* ends within this distance of the anchor are the anchor */
  double core;   /* at a node, the distance at which the gradient's logarithmic peak is cut off; else 0 */
} viewpoint;

/* x itself or, if it is on the border, the point just beside it in free space. The elements must include all that
 * come near x. */
viewpoint viewpoint_at(vec2 x, int count, const bem_element *elements);
sight sight_from(const viewpoint *view, const bem_element *e, double radius);
