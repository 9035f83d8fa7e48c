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

/* Rules of degree 13 and 4 with points a thousandth inside the ends, the corners and the middles of the sides. They see
 * a jump that only clips a cell, and still never touch a singular corner. */
extern const plain_rule interval_to_the_rim, triangle_to_the_rim;
