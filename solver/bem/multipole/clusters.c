#include "solver/bem/multipole/clusters.h"

#include "solver/bem/trace.h"

tagged_point *tagged_midpoints(const bem_curve *curve, arena *pool) {
  tagged_point *midpoints = ARRAY(pool, tagged_point, curve->element_count);
  for (int e = 0; midpoints && e < curve->element_count; e++)
    midpoints[e] = (tagged_point){between(curve->elements[e].a, curve->elements[e].b, 0.5), e};
  return midpoints;
}

box bounds_of_points(int count, const tagged_point *points) {
  box bounds = box_empty();
  for (int i = 0; i < count; i++) bounds = box_including(bounds, points[i].at);
  return bounds;
}

box bounds_of_elements(int count, const bem_element *elements) {
  box bounds = box_empty();
  for (int e = 0; e < count; e++) bounds = box_including(box_including(bounds, elements[e].a), elements[e].b);
  return bounds;
}

disc disc_around(box bounds) {
  const vec2 center = box_center(bounds);
  return (disc){center, fmax(distance(center, bounds.low), distance(center, bounds.high))};
}

int halve_points(box bounds, int count, tagged_point *points) {
  const vec2 size = sub(bounds.high, bounds.low), middle = box_center(bounds);
  const bool wide = size.x > size.y;
  int lower = 0;
  for (int upper = count - 1; lower <= upper;) {
    if (wide ? points[lower].at.x < middle.x : points[lower].at.y < middle.y) {
      lower++;
    } else if (wide ? points[upper].at.x >= middle.x : points[upper].at.y >= middle.y) {
      upper--;
    } else if (lower == upper) { /* not a number */
      break;
    } else {
      const tagged_point swapped = points[lower];
      points[lower++] = points[upper];
      points[upper--] = swapped;
    }
  }
  return lower;
}

typedef struct {
  int first, count, children;
} branch;

/* Sorts the midpoints into branches, level by level, and returns the number of those. */
static int branch_out(int count, tagged_point *midpoints, int leaf_size, branch *branches) {
  int made = 1;
  branches[0] = (branch){.count = count};
  for (branch *b = branches; b < branches + made; b++) {
    if (b->count <= leaf_size) continue;
    tagged_point *own = midpoints + b->first;
    const int lower = halve_points(bounds_of_points(b->count, own), b->count, own);
    if (lower == 0 || lower == b->count) continue;
    b->children = made;
    branches[made++] = (branch){.first = b->first, .count = lower};
    branches[made++] = (branch){.first = b->first + lower, .count = b->count - lower};
  }
  return made;
}

static layer layer_of(const bem_element *e, double phi, const double *w) {
  const double factor = 1 / (2 * M_PI), charge = factor * phi * distance(e->a, e->b);
  if (e->two_sided) return (layer){.charge = charge};
  return (layer){charge, factor * trace_mean(e, w), factor * trace_rise(e, w)};
}

static void fill_cluster(const expansion_rules *rules, const cluster_tree *tree, branch b, cluster *c) {
  c->first = b.first;
  c->count = b.count;
  c->children = b.children;
  c->outer.around = disc_around(bounds_of_elements(b.count, tree->elements + b.first));
  if (b.children)
    for (int k = 0; k < 2; k++) expansion_add_part(rules, &tree->clusters[b.children + k].outer, &c->outer);
  else
    for (int e = b.first; e < b.first + b.count; e++)
      expansion_add_element(&c->outer, &tree->elements[e], tree->layers[e]);
}

void cluster_tree_build(const expansion_rules *rules, const bem_curve *curve, const double *phi, const double *w,
                        int leaf_size, arena *pool, cluster_tree *tree) {
  const int n = curve->element_count;
  tagged_point *midpoints = tagged_midpoints(curve, pool);
  branch *branches = ARRAY(pool, branch, 2 * n);
  tree->elements = ARRAY(pool, bem_element, n);
  tree->layers = ARRAY(pool, layer, n);
  if (pool->failed) return;

  tree->cluster_count = branch_out(n, midpoints, leaf_size, branches);
  tree->clusters = ARRAY(pool, cluster, tree->cluster_count);
  if (pool->failed) return;

  for (int e = 0; e < n; e++) {
    tree->elements[e] = curve->elements[midpoints[e].index];
    tree->layers[e] = layer_of(&tree->elements[e], phi[midpoints[e].index], w);
  }
  for (int c = tree->cluster_count - 1; c >= 0; c--) fill_cluster(rules, tree, branches[c], &tree->clusters[c]);
}
