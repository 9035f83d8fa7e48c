/* Borders of free space for the tests of the boundary elements, and harmonic fields on them. */
#pragma once

#include "solver/base/arena.h"
#include "solver/bem/curve.h"

enum { TEST_CURVE_ROOM = 8192 };

typedef struct {
  arena pool;
  bem_curve curve;
  bem_element *elements;
  vec2 *nodes;
  int split; /* elements to each edge that is added */
} test_curve;

/* An empty border. Free it by test_curve_free. */
test_curve test_curve_empty(bool unbounded, double radius, int split);
void test_curve_free(test_curve *c);

/* Adds `edges` edges from a to b, whose k-th node from the nearer end lies at a distance ∝ k^grading from it.
 * Nodes at the same place are shared. */
void test_curve_add_line(test_curve *c, vec2 a, vec2 b, int edges, double grading, bool two_sided);
/* A loop with free space on its right, and `edges` edges to a side. */
void test_curve_add_polygon(test_curve *c, int count, const vec2 *corners, int edges, double grading);
/* A regular polygon, counter-clockwise unless it is a hole. */
void test_curve_add_circle(test_curve *c, vec2 center, double radius, int edges, bool hole);
/* Scales the curve and its radius, and then shifts it. */
void test_curve_move(test_curve *c, double scale, vec2 shift);

/* Zeroed numbers that live as long as the curve. */
double *test_curve_numbers(test_curve *c, size_t count);
/* The trace and normal derivative of slope · (x − origin). Two-sided elements get the sum of both sides, 0. */
void test_curve_linear_field(test_curve *c, vec2 origin, vec2 slope, double **w, double **phi);
/* The same sequence in [−1, 1] for the same seed. */
double *test_curve_noise(test_curve *c, int count, unsigned seed);
