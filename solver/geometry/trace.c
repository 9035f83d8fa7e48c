/* From figures to strokes. */
#include <stdlib.h>

#include "solver/base/numbers.h"
#include "solver/geometry/box_tree.h"
#include "solver/geometry/ellipse.h"
#include "solver/geometry/sketch.h"

/* A point at which the chords of an ellipse must end. */
typedef struct {
  double angle;
  vec2 point;
} stop;

typedef struct {
  sketch *sketch;
  arena *scratch;
  box_tree straight_strokes, curves;
  LIST(stop) stops;
} tracer;

box sketch_stroke_box(const void *context, int item) {
  const sketch *s = context;
  return box_around(s->points.items[s->strokes.items[item].from], s->points.items[s->strokes.items[item].to]);
}

static box curve_box(const void *curves, int item) { return ellipse_bounds((const mesh_curve *)curves + item); }
static box figure_box(const void *figures, int item) { return figure_bounds((const figure *)figures + item); }

/* Joins the points from `first` on. */
static void join_points(sketch *s, int first, bool closed, int figure_index, int curve) {
  const int end = s->points.count;
  for (int i = first; i + !closed < end; i++)
    APPEND(s->pool, s->strokes, (stroke){i, i + 1 < end ? i + 1 : first, figure_index, curve});
}

static void trace_straight(sketch *s, const figure *f, int index) {
  const int first = s->points.count;
  for (int i = 0; i < f->point_count; i++) APPEND(s->pool, s->points, f->points[i]);
  join_points(s, first, f->kind == FIGURE_POLYGON, index, -1);
}

static bool same_ellipse(const mesh_curve *a, const mesh_curve *b, double tolerance) {
  return distance(a->center, b->center) + greater(fabs(a->radii.x - b->radii.x), fabs(a->radii.y - b->radii.y)) <=
         2 * tolerance;
}

static void number_curves(sketch *s, const drawing *d, const box_tree *figures, int *curve_of) {
  for (int i = 0; i < d->count; i++) {
    const mesh_curve *ellipse = &d->figures[i].ellipse;
    curve_of[i] = -1;
    if (d->figures[i].kind != FIGURE_ELLIPSE) continue;
    box_search search = box_search_begin(figures, box_at(ellipse->center));
    for (int j; curve_of[i] < 0 && box_search_next(&search, &j);)
      if (j < i && curve_of[j] >= 0 && same_ellipse(ellipse, &s->curves.items[curve_of[j]], s->tolerance))
        curve_of[i] = curve_of[j];
    if (curve_of[i] >= 0 || !RESERVE(s->pool, s->curves, 1)) continue;
    curve_of[i] = s->curves.count;
    s->curves.items[s->curves.count++] = *ellipse;
  }
}

static void add_stops(tracer *t, const mesh_curve *ellipse, contacts found) {
  for (int i = 0; i < found.count; i++)
    APPEND(t->scratch, t->stops, (stop){ellipse_angle(ellipse, found.points[i]), found.points[i]});
}

static void stop_at_contacts(tracer *t, int curve) {
  const sketch *s = t->sketch;
  const mesh_curve *curves = s->curves.items, *ellipse = &curves[curve];
  const box near = box_widened(ellipse_bounds(ellipse), s->tolerance);

  box_search search = box_search_begin(&t->straight_strokes, near);
  for (int i; box_search_next(&search, &i);) {
    const vec2 ends[2] = {s->points.items[s->strokes.items[i].from], s->points.items[s->strokes.items[i].to]};
    for (int k = 0; k < 2; k++)
      if (fabs(ellipse_distance(ellipse, ends[k])) <= s->tolerance) add_stops(t, ellipse, (contacts){1, {ends[k]}});
    if (distance(ends[0], ends[1]) > s->tolerance)
      add_stops(t, ellipse, ellipse_meets_segment(ellipse, ends[0], ends[1], s->tolerance));
  }

  search = box_search_begin(&t->curves, near);
  for (int other; box_search_next(&search, &other);) {
    if (other == curve || !boxes_meet(near, ellipse_bounds(&curves[other]))) continue;
    const int first = smaller(other, curve), second = larger(other, curve); /* both get the same points */
    add_stops(t, ellipse, ellipse_meets_ellipse(&curves[first], &curves[second], s->tolerance));
  }
}

/* The same angles on every ellipse, so that the nodes of a thin ring face each other. One that would leave a short
 * chord beside a contact is left out; an axis point only if the chord would be very short. */
static void stop_at_even_angles(tracer *t, const mesh_curve *ellipse) {
  const int contact_count = t->stops.count;
  for (int k = 0; k < SKETCH_SIDES; k++) {
    const double angle = M_PI_2 * (4.0 * k / SKETCH_SIDES);
    double room = INFINITY;
    for (int i = 0; i < contact_count; i++)
      room = lesser(room, fabs(remainder(t->stops.items[i].angle - angle, 2 * M_PI)));
    if (room > (k % (SKETCH_SIDES / 4) ? 0.35 : 0.05) * 2 * M_PI / SKETCH_SIDES)
      APPEND(t->scratch, t->stops, (stop){angle, ellipse_point(ellipse, angle)});
  }
}

static int by_angle(const void *first, const void *second) {
  return order_of(((const stop *)first)->angle, ((const stop *)second)->angle);
}

static void trace_ellipse(tracer *t, int figure_index, int curve) {
  sketch *s = t->sketch;
  t->stops.count = 0;
  stop_at_contacts(t, curve);
  stop_at_even_angles(t, &s->curves.items[curve]);
  if (t->scratch->failed) return;
  qsort(t->stops.items, t->stops.count, sizeof(stop), by_angle);
  const int first = s->points.count;
  for (int i = 0; i < t->stops.count; i++) APPEND(s->pool, s->points, t->stops.items[i].point);
  join_points(s, first, true, figure_index, curve);
}

fembem_status sketch_trace(const drawing *d, const run_control *control, arena *pool, sketch *out, fembem_error *err) {
  *out = (sketch){.pool = pool, .tolerance = drawing_tolerance(d)};
  out->self_crossings = ARRAY(pool, self_crossing, d->count);
  for (int i = 0; i < d->count; i++)
    if (d->figures[i].kind != FIGURE_ELLIPSE) trace_straight(out, &d->figures[i], i);

  SCRATCH(scratch);
  tracer t = {.sketch = out, .scratch = &scratch};
  box_tree figures;
  int *curve_of = ARRAY(&scratch, int, d->count);
  box_tree_create(d->count, figure_box, d->figures, d->count, &scratch, &figures);
  if (scratch.failed || pool->failed) return fail_no_memory(err);
  number_curves(out, d, &figures, curve_of);
  box_tree_create(out->curves.count, curve_box, out->curves.items, d->count, &scratch, &t.curves);
  box_tree_create(out->strokes.count, sketch_stroke_box, out, d->count, &scratch, &t.straight_strokes);

  for (int i = 0; i < d->count && !scratch.failed && !pool->failed; i++) {
    if (curve_of[i] < 0) continue;
    trace_ellipse(&t, i, curve_of[i]);
    TRY(mesh_check_growth(control, out->points.count / 2.0, err)); /* a contact is there once for each curve */
  }
  return scratch.failed || pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}
