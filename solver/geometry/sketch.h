/* The outlines of a drawing as straight strokes between numbered points. */
#pragma once

#include "solver/base/list.h"
#include "solver/geometry/drawing.h"

/* A whole ellipse starts with this many chords. */
enum { SKETCH_SIDES = 24 };

/* It runs in the direction of its figure's outline: counter-clockwise on an ellipse. */
typedef struct {
  int from, to, figure;
  int curve; /* of which it is a chord, or −1 */
} stroke;

typedef struct {
  bool found;
  vec2 point;
} self_crossing;

typedef struct {
  arena *pool;
  double tolerance;
  LIST(vec2) points;
  LIST(stroke) strokes;
  LIST(mesh_curve) curves;       /* equal ellipses are one curve */
  self_crossing *self_crossings; /* for each figure, after snapping */
} sketch;

/* An ellipse gets a point wherever it truly crosses or touches something. All belongs to pool. */
fembem_status sketch_trace(const drawing *d, const run_control *control, arena *pool, sketch *out, fembem_error *err);

/* Afterwards points are more than twice the tolerance apart, and more than the tolerance from other strokes. Strokes
 * meet at their ends or coincide, and no point lies between a chord and its arc. */
fembem_status sketch_snap(sketch *s, const run_control *control, fembem_error *err);

/* For a box tree over the strokes. */
box sketch_stroke_box(const void *s, int item);
