#include "solver/fem/spots.h"

#include <stdlib.h>

#include "solver/fem/poles.h"

enum { MOST_ZOOMS = 24, MOST_BOUNDS_A_SEARCH = 512 };

/* A jump that passes near a cell is ruled out in a few zooms. A longer search that finds nothing shows that the
 * formula's bounds are loose, so it is charged many times over. */
enum { QUICK_SEARCH = 32, CHARGE_IF_FRUITLESS = 64 };

/* Bounds leave out this much of a cell's rim, so that a jump along its side is not in it. */
static const double RIM = 1e-7;

typedef struct {
  int index;
  double excess;
} suspect;

static int by_falling_excess(const void *first, const void *second) {
  const suspect *a = first, *b = second;
  return a->excess != b->excess ? order_of(b->excess, a->excess) : a->index - b->index;
}

static interval without_rim(double a, double b, double c) {
  const interval whole = interval_union(interval_between(a, b), interval_at(c));
  const double rim = RIM * (whole.high - whole.low);
  return (interval){whole.low + rim, whole.high - rim};
}

static double possible_excess(const spot_query *query, const element_geometry *shape, interval seen) {
  const vec2 *p = shape->corner;
  const interval x = without_rim(p[0].x, p[1].x, p[2].x), y = without_rim(p[0].y, p[1].y, p[2].y);
  return interval_excess(query->f->bounds(query->f->context, x, y, query->t), seen);
}

/* ---- In one cell ---- */

typedef struct {
  const spot_query *query;
  interval seen;
  int bounds_left;
  spot best;
} search;

/* `strip` is the size of a strip as wide as the part, across the cell that the search began with. */
static void sample(search *s, cell part, double strip) {
  const element_geometry shape = cell_geometry(s->query->domain, part);
  const vec2 p = between(between(shape.corner[0], shape.corner[1], 0.53), shape.corner[2], 0.31);
  double value = 0;
  space_function_values(s->query->f, &(point_batch){.count = 1, .x = &p.x, .y = &p.y}, s->query->t, &value);
  const double excess = interval_excess(interval_at(value), s->seen);
  if (isfinite(excess) && excess * strip > s->best.as_strip) s->best = (spot){excess * strip, excess * shape.size, p};
}

static void zoom(search *s, cell whole, double strip, int zooms_left) {
  const load_domain *domain = s->query->domain;
  if (zooms_left == 0 || s->bounds_left <= 0 || !is_above_rounding(domain, whole.element, cell_side(whole))) return;
  cell_piece pieces[4];
  cell parts[4];
  suspect order[4];
  const int count = cell_split(domain, whole, pieces, parts);
  for (int k = 0; k < count; k++) {
    const element_geometry shape = cell_geometry(domain, parts[k]);
    order[k] = (suspect){k, possible_excess(s->query, &shape, s->seen)};
  }
  s->bounds_left -= count;
  qsort(order, count, sizeof *order, by_falling_excess);
  for (int k = 0; k < count && order[k].excess * strip / 2 > fmax(s->query->negligible, 2 * s->best.as_strip); k++) {
    sample(s, parts[order[k].index], strip / 2);
    zoom(s, parts[order[k].index], strip / 2, zooms_left - 1);
  }
}

static spot search_cell(const spot_query *query, cell whole, interval seen) {
  search s = {.query = query, .seen = seen, .bounds_left = MOST_BOUNDS_A_SEARCH};
  zoom(&s, whole, cell_geometry(query->domain, whole).size, MOST_ZOOMS);
  const int cost = MOST_BOUNDS_A_SEARCH - s.bounds_left;
  *query->budget -= cost > QUICK_SEARCH && s.best.as_strip == 0 ? CHARGE_IF_FRUITLESS * cost : cost;
  return s.best;
}

/* ---- In all, the most suspect first ---- */

typedef struct {
  const spot_query *query;
  const cell *cells;
  const interval *seen;
  suspect *suspects; /* with the excess times the cell's size */
} survey;

static fembem_status survey_batch(void *context, int first, int count, fembem_error *err) {
  (void)err;
  const survey *all = context;
  for (int k = first; k < first + count; k++) {
    const element_geometry shape = cell_geometry(all->query->domain, all->cells[k]);
    all->suspects[k] = (suspect){k, possible_excess(all->query, &shape, all->seen[k]) * shape.size};
  }
  return FEMBEM_OK;
}

fembem_status spots_find(const spot_query *query, int count, const cell *cells, const interval *seen,
                         const run_control *control, spot *found, fembem_error *err) {
  for (int k = 0; k < count; k++) found[k] = (spot){0};
  if (!query->f->bounds || *query->budget <= 0) return FEMBEM_OK;
  SCRATCH(scratch);
  survey all = {query, cells, seen, ARRAY(&scratch, suspect, count)};
  if (!all.suspects) return fail_no_memory(err);
  TRY(cell_batches_run(count, control, survey_batch, &all, err));

  int left = 0;
  for (int k = 0; k < count; k++)
    if (all.suspects[k].excess > query->negligible) all.suspects[left++] = all.suspects[k];
  qsort(all.suspects, left, sizeof *all.suspects, by_falling_excess);
  for (int k = 0; k < left; k++) {
    if (*query->budget <= 0) break;
    TRY(control_poll(control, PHASE_ASSEMBLE, 1, err));
    const int index = all.suspects[k].index;
    found[index] = search_cell(query, cells[index], seen[index]);
  }
  return FEMBEM_OK;
}
