#include "solver/fem/graded_rule.h"

#include "solver/fem/doubt.h"
#include "solver/fem/poles.h"
#include "solver/fem/spots.h"

enum { MOST_DEPTH = 36, MOST_SPLITS = 4096, MOST_SPLITS_IF_REUSED = 256, SEARCHED_FOR_POLES = 8 };

/* A cell that is too small to split and still has this much of ∫ |f| in doubt lies on a pole. */
static const double POLE_SHARE = 1e-3;

typedef struct {
  graded_rule *rule;
  int gauge_count;
  doubt_gauge *gauges;
  double *doubt; /* of each cell: the largest of any gauge */
  int *heap, heap_count;
} grader;

/* ---- The doubtful cells, the worst first ---- */

/* A deep cell is at a singularity, where the finer rule is no better than the coarser one, so more is asked of it. */
static void offer(grader *g, int index) {
  const cell_piece *piece = g->rule->cells[index].piece;
  if (!(g->doubt[index] * (piece ? piece->depth : 1) > doubt_tolerance(&g->rule->domain))) return;
  int hole = g->heap_count++;
  for (; hole > 0 && g->doubt[g->heap[(hole - 1) / 2]] < g->doubt[index]; hole = (hole - 1) / 2)
    g->heap[hole] = g->heap[(hole - 1) / 2];
  g->heap[hole] = index;
}

static int take_worst(grader *g) {
  const int worst = g->heap[0], last = g->heap[--g->heap_count];
  int hole = 0;
  for (int child; (child = 2 * hole + 1) < g->heap_count; hole = child) {
    if (child + 1 < g->heap_count && g->doubt[g->heap[child + 1]] > g->doubt[g->heap[child]]) child++;
    if (g->doubt[g->heap[child]] <= g->doubt[last]) break;
    g->heap[hole] = g->heap[child];
  }
  g->heap[hole] = last;
  return worst;
}

/* ---- Splitting ---- */

/* Whether the points of its children would still be clear of their corners after rounding. */
static bool can_split(const load_domain *domain, cell c) {
  return cell_side(c) > ldexp(1, -MOST_DEPTH) && is_above_rounding(domain, c.element, cell_side(c));
}

static fembem_status split_cell(grader *g, int index, arena *pool, fembem_error *err) {
  graded_rule *rule = g->rule;
  cell_piece *pieces = ARRAY(pool, cell_piece, 4);
  if (!pieces) return fail_no_memory(err);
  cell children[4];
  const int count = cell_split(&rule->domain, rule->cells[index], pieces, children);
  double doubt[4] = {0};
  for (doubt_gauge *gauge = g->gauges; gauge < g->gauges + g->gauge_count; gauge++)
    if (gauge->total > 0) TRY(doubt_measure(gauge, count, children, &(run_control){0}, doubt, err));
  for (int k = 0; k < count; k++) {
    const int slot = k == 0 ? index : rule->cell_count++;
    rule->cells[slot] = children[k];
    g->doubt[slot] = doubt[k];
    offer(g, slot);
  }
  return FEMBEM_OK;
}

static fembem_status refuse_pole(const grader *g, int index, fembem_error *err) {
  cell_batch batch;
  graded_rule_batch(g->rule, index, &batch);
  return refuse_pole_at(&g->rule->domain, g->gauges[0].probe.f, (vec2){batch.x[0], batch.y[0]}, err);
}

/* What is still in doubt when the splits are used up lies along lines. */
static fembem_status refuse_line_poles(grader *g, fembem_error *err) {
  for (int k = 0; k < SEARCHED_FOR_POLES && g->heap_count > 0; k++) {
    const cell worst = g->rule->cells[take_worst(g)];
    for (const doubt_gauge *gauge = g->gauges; gauge < g->gauges + g->gauge_count; gauge++)
      if (gauge->probe.f->at) TRY(refuse_line_pole(&g->rule->domain, worst, gauge->probe.f, gauge->probe.t, err));
  }
  return FEMBEM_OK;
}

static fembem_status split_worst_cells(grader *g, int most_splits, const run_control *control, arena *pool,
                                       fembem_error *err) {
  graded_rule *rule = g->rule;
  for (int k = 0; k < rule->cell_count; k++) offer(g, k);
  for (int splits = 0; g->heap_count > 0 && splits < most_splits; splits++) {
    const int worst = take_worst(g);
    if (splits % 16 == 15) TRY(control_poll(control, PHASE_ASSEMBLE, 1, err));
    if (can_split(&rule->domain, rule->cells[worst]))
      TRY(split_cell(g, worst, pool, err));
    else if (g->doubt[worst] > POLE_SHARE)
      return refuse_pole(g, worst, err);
  }
  rule->unfinished = g->heap_count > 0;
  return rule->domain.segments ? FEMBEM_OK : refuse_line_poles(g, err);
}

fembem_status graded_rule_create(const load_domain *domain, int probe_count, const rule_probe *probes, bool reused,
                                 const run_control *control, arena *pool, graded_rule *out, fembem_error *err) {
  SCRATCH(scratch);
  const int count = domain->count, most_splits = (reused ? MOST_SPLITS_IF_REUSED : MOST_SPLITS) + count / 16;
  const size_t most_cells = count + 3 * (size_t)most_splits;
  *out = (graded_rule){.domain = *domain,
                       .plain = domain->segments ? &gauss_8 : &triangle_degree_6,
                       .cell_count = count,
                       .cells = ARRAY(&scratch, cell, most_cells)};
  grader g = {.rule = out,
              .gauge_count = probe_count,
              .gauges = ARRAY(&scratch, doubt_gauge, probe_count),
              .doubt = ARRAY(&scratch, double, most_cells),
              .heap = ARRAY(&scratch, int, most_cells)};
  if (scratch.failed) return fail_no_memory(err);
  for (int k = 0; k < count; k++) out->cells[k].element = k;
  for (int k = 0; k < probe_count; k++) {
    g.gauges[k] = (doubt_gauge){out, probes[k], 0, SPOT_BUDGET};
    TRY(doubt_measure(&g.gauges[k], count, out->cells, control, g.doubt, err));
  }
  TRY(split_worst_cells(&g, most_splits, control, pool, err));

  cell *kept = ARRAY(pool, cell, out->cell_count);
  if (!kept) return fail_no_memory(err);
  for (int k = 0; k < out->cell_count; k++) kept[k] = out->cells[k];
  out->cells = kept;
  return FEMBEM_OK;
}
