/* The plane is triangulated and walked, cell by cell, keeping count of how often each outline winds around the walker.
 * That rests on which cell borders which and on nothing that is rounded, so all sides of a face agree. */
#include "solver/geometry/paint.h"

#include <stdlib.h>

#include "solver/geometry/triangulation.h"

enum { WINDS_LEFT = 1, WINDS_RIGHT = 2, WINDS_TWICE = 4 };

typedef struct {
  const sketch *sketch;
  const drawing *drawing;
  bundle *bundles;
  triangulation plane;
  int *winding;        /* for each figure */
  unsigned char *seen; /* for each figure: the WINDS_ flags met so far */
  int top;             /* the last figure that winds around the walker, or −1 */
} painter;

static int lower_end(const stroke *k) { return smaller(k->from, k->to); }
static int higher_end(const stroke *k) { return k->from + k->to - lower_end(k); }

static int by_ends_and_figure(const void *first, const void *second) {
  const stroke *a = first, *b = second;
  if (lower_end(a) != lower_end(b)) return lower_end(a) - lower_end(b);
  return higher_end(a) != higher_end(b) ? higher_end(a) - higher_end(b) : a->figure - b->figure;
}

static void gather_bundles(sketch *s, bundle_list *bundles) {
  qsort(s->strokes.items, s->strokes.count, sizeof(stroke), by_ends_and_figure);
  for (int i = 0; i < s->strokes.count; i++) {
    const int from = lower_end(&s->strokes.items[i]), to = higher_end(&s->strokes.items[i]);
    bundle *last = bundles->count ? &bundles->items[bundles->count - 1] : NULL;
    if (last && last->from == from && last->to == to)
      last->stroke_count++;
    else
      APPEND(s->pool, *bundles, (bundle){from, to, i, 1, -1, -1});
  }
}

/* Steps over a side into its cell. */
static void enter(painter *p, int side) {
  const int wall = wall_at(&p->plane, side), start = start_of(&p->plane, side) - FRAME_VERTICES;
  if (wall == NO_WALL) return;
  const stroke *first = p->sketch->strokes.items + p->bundles[wall].first_stroke;
  const stroke *end = first + p->bundles[wall].stroke_count;
  for (const stroke *k = first; k < end; k++)
    if (p->drawing->figures[k->figure].kind != FIGURE_LINE) p->winding[k->figure] += k->from == start ? 1 : -1;
  for (const stroke *k = first; k < end; k++) {
    const int winding = p->winding[k->figure];
    if (winding == 0) continue;
    p->seen[k->figure] |= abs(winding) > 1 ? WINDS_TWICE : winding > 0 ? WINDS_LEFT : WINDS_RIGHT;
    if (k->figure > p->top) p->top = k->figure;
  }
  while (p->top >= 0 && p->winding[p->top] == 0) p->top--;
}

/* Depth first from a cell on the frame; way_back holds the side by which each cell was entered. */
static void walk(painter *p, int *way_back) {
  triangulation *t = &p->plane;
  const int start = t->vertices.items[0].side / 3;
  for (int c = 0; c < t->cells.count; c++) way_back[c] = -1;
  for (int c = start;;) {
    t->cells.items[c].owner = p->top;
    int next = -1;
    for (int k = 0; k < 3 && next < 0; k++) {
      const int other = across(t, 3 * c + k);
      if (other >= 0 && other / 3 != start && way_back[other / 3] < 0) next = way_back[other / 3] = other;
    }
    if (next < 0 && c == start) return;
    if (next < 0) next = across(t, way_back[c]);
    enter(p, next);
    c = next / 3;
  }
}

static fembem_status check_windings(const painter *p, fembem_error *err) {
  for (int i = 0; i < p->drawing->count; i++) {
    const figure *f = &p->drawing->figures[i];
    const self_crossing crossing = p->sketch->self_crossings[i];
    if (f->kind == FIGURE_LINE || p->seen[i] == WINDS_LEFT || p->seen[i] == WINDS_RIGHT) continue;
    if (p->seen[i] == 0)
      return fail_at(err, FEMBEM_INVALID, f->place, "\"%s\" has no area, or is nowhere wider than %.2g", f->name,
                     2 * p->sketch->tolerance);
    if (f->kind == FIGURE_ELLIPSE) continue; /* snapping has folded a sharp tip */
    if (!crossing.found)
      return fail_at(err, FEMBEM_INVALID, f->place, "the polygon \"%s\" crosses itself, or goes round twice", f->name);
    return fail_at(err, FEMBEM_INVALID, f->place, "the polygon \"%s\" crosses itself at (%g, %g)", f->name,
                   crossing.point.x, crossing.point.y);
  }
  return FEMBEM_OK;
}

fembem_status sketch_paint(sketch *s, const drawing *d, const run_control *control, bundle_list *out,
                           fembem_error *err) {
  *out = (bundle_list){0};
  gather_bundles(s, out);
  SCRATCH(scratch);
  painter p = {.sketch = s, .drawing = d, .bundles = out->items, .top = -1};
  p.winding = ARRAY(&scratch, int, d->count);
  p.seen = ARRAY(&scratch, unsigned char, d->count);
  wall_ends *walls = ARRAY(&scratch, wall_ends, out->count);
  if (scratch.failed || s->pool->failed) return fail_no_memory(err);
  for (int i = 0; i < out->count; i++) walls[i] = (wall_ends){out->items[i].from, out->items[i].to};
  TRY(triangulation_create(s->points.count, s->points.items, out->count, walls, control, &scratch, &p.plane, err));

  int *way_back = ARRAY(&scratch, int, p.plane.cells.count);
  if (!way_back) return fail_no_memory(err);
  walk(&p, way_back);
  for (int side = 0; side < 3 * p.plane.cells.count; side++) {
    if (wall_at(&p.plane, side) == NO_WALL) continue;
    bundle *b = &out->items[wall_at(&p.plane, side)];
    *(start_of(&p.plane, side) == FRAME_VERTICES + b->from ? &b->left : &b->right) = cell_of(&p.plane, side)->owner;
  }
  return check_windings(&p, err);
}
