/* Plain rules on the unit interval and the unit triangle. Their weights add up to 1. */
#pragma once

enum { RULE_MOST_POINTS = 12 };

typedef struct {
  int count;
  struct rule_point {
    double s, t, weight; /* the point a + s (b − a) + t (c − a); t is 0 on an interval */
  } points[RULE_MOST_POINTS];
} plain_rule;

/* Gauss rules of 3, 6 and 8 points. */
extern const plain_rule gauss_3, gauss_6, gauss_8;

/* The symmetric rules of degree 4 and 6 (Dunavant, 1985). Neither has a point on a side or at the centroid. */
extern const plain_rule triangle_degree_4, triangle_degree_6;
