#include "solver/bem/multipole/clusters.h"

#include "solver/bem/trace.h"

static const bounds NOTHING = {{INFINITY, INFINITY}, {-INFINITY, -INFINITY}};

static bounds including(bounds box, vec2 p) {
  return (bounds){{p.x < box.low.x ? p.x : box.low.x, p.y < box.low.y ? p.y : box.low.y},
                  {p.x > box.high.x ? p.x : box.high.x, p.y > box.high.y ? p.y : box.high.y}};
}

tagged_point *tagged_midpoints(const bem_curve *curve, arena *pool) {
  tagged_point *midpoints = ARRAY(pool, tagged_point, curve->element_count);
  for (int e = 0; midpoints && e < curve->element_count; e++)
    midpoints[e] = (tagged_point){between(curve->elements[e].a, curve->elements[e].b, 0.5), e};
  return midpoints;
}

bounds bounds_of_points(int count, const tagged_point *points) {
  bounds box = NOTHING;
  for (int i = 0; i < count; i++) box = including(box, points[i].at);
  return box;
}

bounds bounds_of_elements(int count, const bem_element *elements) {
  bounds box = NOTHING;
  for (int e = 0; e < count; e++) box = including(including(box, elements[e].a), elements[e].b);
  return box;
}

disc disc_around(bounds box) {
  const vec2 center = between(box.low, box.high, 0.5);
  return (disc){center, fmax(distance(center, box.low), distance(center, box.high))};
}

int halve_points(bounds box, int count, tagged_point *points) {
  const vec2 size = sub(box.high, box.low), middle = between(box.low, box.high, 0.5);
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
