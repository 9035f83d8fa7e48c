/* Makes the strokes of a sketch meet only at their ends. Each round merges close points, and then either cuts strokes
 * at the points beside them or, if there are none, adds the points where strokes cross. A chord that is in the way of
 * something is halved on its curve instead, since the true contacts of curves are points already. */
#include <stdlib.h>

#include "solver/base/numbers.h"
#include "solver/geometry/box_tree.h"
#include "solver/geometry/ellipse.h"
#include "solver/geometry/segment.h"
#include "solver/geometry/sketch.h"

enum { MOST_ROUNDS = 200, POLL_EVERY = 256 };

typedef struct {
  int stroke, point;
  double along;
} cut;

typedef struct {
  sketch *sketch;
  arena *scratch;
  box_tree tree; /* of the points or of the strokes */
  LIST(cut) cuts;
  bool *to_halve; /* for each stroke */
} snapper;

static bool failed(const snapper *n) { return n->scratch->failed || n->sketch->pool->failed; }

/* A point yields to an earlier one, so corners stay where they were drawn. */
static void merge_points(snapper *n) {
  sketch *s = n->sketch;
  vec2 *points = s->points.items;
  int *number = ARRAY(n->scratch, int, s->points.count);
  box_tree_create(s->points.count, box_of_point, points, s->points.count, n->scratch, &n->tree);
  if (failed(n)) return;

  for (int i = 0; i < s->points.count; i++) number[i] = -1;
  int kept = 0;
  for (int i = 0; i < s->points.count; i++) {
    if (number[i] >= 0) continue;
    box_search search = box_search_begin(&n->tree, box_widened(box_at(points[i]), 2 * s->tolerance));
    for (int j; box_search_next(&search, &j);)
      if (number[j] < 0 && distance(points[i], points[j]) <= 2 * s->tolerance) number[j] = kept;
    points[kept++] = points[i];
  }
  s->points.count = kept;

  kept = 0;
  for (int i = 0; i < s->strokes.count; i++) {
    const stroke old = s->strokes.items[i];
    if (number[old.from] != number[old.to])
      s->strokes.items[kept++] = (stroke){number[old.from], number[old.to], old.figure, old.curve};
  }
  s->strokes.count = kept;
}

/* The sagitta, or 0 for a stroke that is straight within the tolerance. */
static double bulge(const sketch *s, stroke k) {
  if (k.curve < 0) return 0;
  const double sagitta = arc_sagitta(&s->curves.items[k.curve], s->points.items[k.from], s->points.items[k.to]);
  return sagitta > s->tolerance ? sagitta : 0;
}

/* Stroke i then ends at the point, and the rest of it is a new stroke. */
static void cut_stroke(sketch *s, int i, int point) {
  stroke rest = s->strokes.items[i];
  rest.from = s->strokes.items[i].to = point;
  APPEND(s->pool, s->strokes, rest);
}

static void plan_cut(snapper *n, int i, int point) {
  const sketch *s = n->sketch;
  if (failed(n)) return;
  const vec2 a = s->points.items[s->strokes.items[i].from], b = s->points.items[s->strokes.items[i].to];
  APPEND(n->scratch, n->cuts, (cut){i, point, dot(sub(s->points.items[point], a), sub(b, a))});
}

static int by_stroke_from_the_end(const void *first, const void *second) {
  const cut *a = first, *b = second;
  if (a->stroke != b->stroke) return a->stroke - b->stroke;
  return a->along != b->along ? order_of(b->along, a->along) : a->point - b->point;
}

/* Returns whether there was anything to do. */
static bool carry_out(snapper *n) {
  sketch *s = n->sketch;
  for (int i = 0; i < s->strokes.count; i++) {
    const stroke k = s->strokes.items[i];
    if (!n->to_halve[i]) continue;
    APPEND(s->pool, s->points,
           arc_point(&s->curves.items[k.curve], s->points.items[k.from], s->points.items[k.to], 0.5));
    plan_cut(n, i, s->points.count - 1);
  }
  if (n->cuts.count == 0) return false;
  qsort(n->cuts.items, n->cuts.count, sizeof(cut), by_stroke_from_the_end);
  for (int c = 0; c < n->cuts.count; c++) cut_stroke(s, n->cuts.items[c].stroke, n->cuts.items[c].point);
  return true;
}

static void cut_at_points(snapper *n, int i) {
  const sketch *s = n->sketch;
  const stroke k = s->strokes.items[i];
  const vec2 a = s->points.items[k.from], b = s->points.items[k.to];
  const double sagitta = bulge(s, k);
  box_search search = box_search_begin(&n->tree, box_widened(box_around(a, b), s->tolerance + sagitta));
  for (int j; box_search_next(&search, &j);) {
    if (j == k.from || j == k.to) continue;
    const vec2 p = s->points.items[j];
    const bool under_arc = sagitta > 0 && turn(a, b, p) < 0 && ellipse_distance(&s->curves.items[k.curve], p) < 0 &&
                           dot(sub(p, a), sub(p, b)) < 0;
    if (!under_arc && segment_distance(a, b, p) > s->tolerance) continue;
    if (sagitta > 0)
      n->to_halve[i] = true;
    else
      plan_cut(n, i, j);
  }
}

static void part_strokes(snapper *n, int i, int j) {
  sketch *s = n->sketch;
  const stroke k = s->strokes.items[i], l = s->strokes.items[j];
  const vec2 *p = s->points.items;
  const int shared_ends = (k.from == l.from || k.from == l.to) + (k.to == l.from || k.to == l.to);
  vec2 crossing = {0};
  const bool crosses = shared_ends == 0 && segments_cross(p[k.from], p[k.to], p[l.from], p[l.to], &crossing);
  if (!crosses && (shared_ends < 2 || k.curve == l.curve)) return;

  const double bulge_k = bulge(s, k), bulge_l = bulge(s, l);
  if (bulge_k > 0 || bulge_l > 0) {
    n->to_halve[bulge_k >= bulge_l ? i : j] = true;
  } else if (crosses) {
    APPEND(s->pool, s->points, crossing);
    plan_cut(n, i, s->points.count - 1);
    plan_cut(n, j, s->points.count - 1);
    if (k.figure == l.figure) s->self_crossings[k.figure] = (self_crossing){true, crossing};
  }
}

static void part_from_later_strokes(snapper *n, int i) {
  box_search search = box_search_begin(&n->tree, sketch_stroke_box(n->sketch, i));
  for (int j; box_search_next(&search, &j);)
    if (j > i) part_strokes(n, i, j);
}

static fembem_status for_each_stroke(snapper *n, void (*visit)(snapper *, int), const run_control *control,
                                     fembem_error *err) {
  const int count = n->sketch->strokes.count;
  for (int i = 0; i < count && !failed(n); i++) {
    if (i % POLL_EVERY == 0) TRY(mesh_check_growth(control, n->sketch->points.count, err));
    visit(n, i);
  }
  return failed(n) ? fail_no_memory(err) : FEMBEM_OK;
}

static fembem_status snap_round(sketch *s, const run_control *control, bool *changed, fembem_error *err) {
  SCRATCH(scratch);
  snapper n = {.sketch = s, .scratch = &scratch};
  merge_points(&n);
  n.to_halve = ARRAY(&scratch, bool, s->strokes.count);
  box_tree_create(s->points.count, box_of_point, s->points.items, s->points.count, &scratch, &n.tree);
  TRY(for_each_stroke(&n, cut_at_points, control, err));
  *changed = carry_out(&n);
  if (!*changed) {
    box_tree_create(s->strokes.count, sketch_stroke_box, s, s->strokes.count, &scratch, &n.tree);
    TRY(for_each_stroke(&n, part_from_later_strokes, control, err));
    *changed = carry_out(&n);
  }
  return failed(&n) ? fail_no_memory(err) : FEMBEM_OK;
}

fembem_status sketch_snap(sketch *s, const run_control *control, fembem_error *err) {
  for (int round = 0; round < MOST_ROUNDS; round++) {
    bool changed;
    TRY(snap_round(s, control, &changed, err));
    if (!changed) return FEMBEM_OK;
  }
  return fail(err, FEMBEM_FAILED, "the outlines could not be untangled: many of them pass within %.2g of each other",
              s->tolerance);
}
