/* Which figure is seen on each side of each stroke. */
#pragma once

#include "solver/geometry/sketch.h"

/* Strokes that coincide: a run of the sketch's, by ascending figure. */
typedef struct {
  int from, to;
  int first_stroke, stroke_count;
  int left, right; /* the topmost figure with an area there, or −1 */
} bundle;

typedef LIST(bundle) bundle_list;

/* Sorts the strokes of a snapped sketch into bundles, which belong to its pool. Refuses a polygon that crosses itself
 * or has no area. */
fembem_status sketch_paint(sketch *s, const drawing *d, const run_control *control, bundle_list *out,
                           fembem_error *err);
