/* Binary trees that halve boxes: of points, and of elements with the outer expansions of their layers. */
#pragma once

#include "solver/base/arena.h"
#include "solver/bem/multipole/expansion.h"
#include "solver/geometry/box.h"

typedef struct {
  vec2 at;
  int index;
} tagged_point;

/* The elements' midpoints, each with its number, or NULL if the pool fails. */
tagged_point *tagged_midpoints(const bem_curve *curve, arena *pool);

/* Of at least one point. */
box bounds_of_points(int count, const tagged_point *points);
box bounds_of_elements(int count, const bem_element *elements);
disc disc_around(box bounds);

/* Moves the points in the lower half of the box's longer side to the front, and returns their count. */
int halve_points(box bounds, int count, tagged_point *points);

typedef struct {
  int first, count; /* its run of the tree's elements */
  int children;     /* the first of two, or 0 in a leaf */
  expansion outer;
} cluster;

typedef struct {
  bem_element *elements;
  layer *layers;
  int cluster_count;
  cluster *clusters; /* the root is first */
} cluster_tree;

/* For a curve with at least one element. If the pool has failed afterwards, there is no tree. */
void cluster_tree_build(const expansion_rules *rules, const bem_curve *curve, const double *phi, const double *w,
                        int leaf_size, arena *pool, cluster_tree *tree);
