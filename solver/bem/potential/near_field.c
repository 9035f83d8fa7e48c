#include "solver/bem/potential/near_field.h"

#include "solver/base/parallel.h"
#include "solver/bem/potential/sight.h"

typedef struct {
  double value[BATCH], re[BATCH], im[BATCH];
  double contacts[BATCH]; /* 1 for each element that the point lies on, and 2 for each end */
} near_sums;

INLINED void add_sight(near_sums *sums, int i, sight seen, layer density) {
  const vec2 slope = times((vec2){density.charge, -density.rise}, seen.cauchy);
  sums->value[i] += density.charge * seen.logarithm + density.mean * seen.angle + density.rise * seen.tilt;
  sums->re[i] += slope.x;
  sums->im[i] += slope.y;
}

/* A point on the element sees it under the angle π from free space, and under −π if rounding put it behind. */
INLINED void add_one(const point_batch *batch, int i, vec2 a, vec2 b, layer density, double margin, double radius,
                     near_sums *sums) {
  const vec2 x = {batch->x[i], batch->y[i]}, from_a = sub(x, a), from_b = sub(x, b), along = sub(b, a);
  const double height = cross(from_a, along), square = margin * margin;
  const bool on_it = (height * height <= square * dot(along, along)) & (dot(from_a, from_b) < 0);
  const bool at_end = (dot(from_a, from_a) <= square) | (dot(from_b, from_b) <= square);
  vec2 F = cauchy_integral(from_a, from_b, along);
  F.y += choose(on_it & (F.y < 0), 2 * M_PI, 0);
  sums->contacts[i] += choose(at_end, 2, choose(on_it, 1, 0));
  add_sight(sums, i, sight_of(from_a, from_b, along, F, radius), density);
}

VECTORISED static void sum_all(const near_elements *near, double radius, const point_batch *batch, near_sums *sums) {
  const int count = batch->count;
  for (int e = 0; e < near->count; e++) {
    const vec2 a = near->elements[e].a, b = near->elements[e].b;
    const layer density = near->layers[e];
    const double margin = rounding_margin(&near->elements[e]);
#pragma omp simd
    for (int i = 0; i < count; i++) add_one(batch, i, a, b, density, margin, radius, sums);
  }
}

/* At a node, or on two elements at once, the side of free space takes more care. */
static void sum_again(const near_elements *near, double radius, const point_batch *batch, int i, near_sums *sums) {
  const viewpoint view = viewpoint_at((vec2){batch->x[i], batch->y[i]}, near->count, near->elements);
  sums->value[i] = sums->re[i] = sums->im[i] = 0;
  for (int e = 0; e < near->count; e++)
    add_sight(sums, i, sight_from(&view, &near->elements[e], radius), near->layers[e]);
}

void near_field_add(const near_elements *near, double radius, point_batch *batch) {
  near_sums sums = {0};
  sum_all(near, radius, batch, &sums);
  for (int i = 0; i < batch->count; i++) {
    if (sums.contacts[i] > 1) sum_again(near, radius, batch, i, &sums);
    batch->re[VALUE][i] += sums.value[i];
    batch->re[GRADIENT][i] += sums.re[i];
    batch->im[GRADIENT][i] += sums.im[i];
  }
}
