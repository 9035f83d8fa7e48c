/* The border of one piece of free space, as the boundary element method sees it.
 *
 * G(x, y) = −log(|x − y| / R) / 2π. The trace w is continuous and linear between nodes; φ = ∂n u_e is constant on each
 * element; n is the right normal, which points into free space. In the piece,
 *
 *     u_e(x) = u_∞ + ∫ ∂n_y G w ds − ∫ G φ ds,    and on its border    V φ + (½ − K) w = u_∞.
 *
 * On an element with the piece on both sides, φ is the sum of both sides' fluxes, its own double layer cancels, and ½
 * becomes 1. The one-sided elements form closed loops. */
#pragma once

#include <stdbool.h>

#include "solver/base/vec2.h"

/* The part from s = s_a to s_b of the edge between two nodes, on which w = (1 − s) w[from] + s w[to]. */
typedef struct {
  vec2 a, b;
  int from, to;
  double s_a, s_b;
  bool two_sided;
} bem_element;

typedef struct {
  int element_count, node_count;
  const bem_element *elements;
  bool unbounded; /* the outside, where (½ − K) 1 = 1; in a pocket it is 0 */
  double radius;  /* R */
} bem_curve;
