#include "solver/fem/graded_rule.h"

#include "solver/fem/poles.h"

enum { MOST_DEPTH = 36, MOST_SPLITS = 4096, MOST_SPLITS_IF_REUSED = 256, SEARCHED_FOR_POLES = 8 };

/* The disagreement that is let pass, against an element's share of ∫ |f|. It is the coarser rule's error, and the finer
 * rule is the one that is used. */
static const double TRIANGLE_TOLERANCE = 1e-6, SEGMENT_TOLERANCE = 1e-10;
/* A cell that is too small to split and still has this much of ∫ |f| in doubt lies on a pole. */
static const double POLE_SHARE = 1e-3;

typedef struct {
  graded_rule *rule;
  const plain_rule *coarse;
  int probe_count, probe; /* the second is the one being measured */
  const rule_probe *probes;
  double *total;      /* ∫ |f| of each probe */
  double *gap, *size; /* of each element, for that probe: the disagreement, and ∫ |f| */
  double *doubt;      /* of each cell: the largest gap / total of any probe */
  int *heap, heap_count;
  double tolerance;
} grader;

/* ---- Measuring ---- */

static fembem_status moments_by(const grader *g, const plain_rule *plain, const rule_probe *probe, int count,
                                const cell *cells, double (*moments)[3], double *size, fembem_error *err) {
  cell_batch batch;
  double f[BATCH_POINTS];
  cell_batch_fill(&g->rule->domain, plain, count, cells, &batch);
  TRY(function_evaluate(probe->f, g->rule->domain.place, &batch.points, probe->t, f, err));
  cell_batch_moments(&batch, f, moments);
  for (int k = 0; k < count; k++)
    for (int i = k * plain->count; i < (k + 1) * plain->count; i++) size[k] += batch.weight[i] * fabs(f[i]) / 2;
  return FEMBEM_OK;
}

static fembem_status compare_rules(const grader *g, int probe, int count, const cell *cells, double *gap, double *size,
                                   fembem_error *err) {
  double fine[BATCH_CELLS][3], coarse[BATCH_CELLS][3];
  for (int k = 0; k < count; k++) size[k] = gap[k] = 0;
  TRY(moments_by(g, g->rule->plain, &g->probes[probe], count, cells, fine, size, err));
  TRY(moments_by(g, g->coarse, &g->probes[probe], count, cells, coarse, size, err));
  for (int k = 0; k < count; k++)
    for (int i = 0; i < 3; i++) gap[k] += fabs(fine[k][i] - coarse[k][i]);
  return FEMBEM_OK;
}

static fembem_status measure_batch(void *context, int first, int count, fembem_error *err) {
  const grader *g = context;
  return compare_rules(g, g->probe, count, g->rule->cells + first, g->gap + first, g->size + first, err);
}

static fembem_status measure_elements(grader *g, const run_control *control, fembem_error *err) {
  const int count = g->rule->domain.count;
  for (g->probe = 0; g->probe < g->probe_count; g->probe++) {
    if (!g->probes[g->probe].f->at) continue;
    TRY(cell_batches_run(count, control, measure_batch, g, err));
    double total = 0;
    for (int k = 0; k < count; k++) total += g->size[k];
    for (int k = 0; k < count; k++)
      if (g->gap[k] > g->doubt[k] * total) g->doubt[k] = g->gap[k] / total;
    g->total[g->probe] = total;
  }
  return FEMBEM_OK;
}

/* ---- The doubtful cells, the worst first ---- */

/* A deep cell is at a singularity, where the finer rule is no better than the coarser one, so more is asked of it. */
static void offer(grader *g, int index) {
  const cell_piece *piece = g->rule->cells[index].piece;
  if (!(g->doubt[index] * (piece ? piece->depth : 1) > g->tolerance)) return;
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

static int child_count(const load_domain *domain) { return domain->segments ? 2 : 4; }

/* Whether the points of its children would still be clear of their corners after rounding. */
static bool can_split(const load_domain *domain, cell c) {
  const int depth = c.piece ? c.piece->depth : 0;
  return depth < MOST_DEPTH && is_above_rounding(domain, c.element, ldexp(1, -depth));
}

/* The first two are a segment's halves. */
static void make_children(const cell_piece *parent, int count, cell_piece *out) {
  static const cell_piece whole = {{{0, 0}, {1, 0}, {0, 1}}, 0};
  if (!parent) parent = &whole;
  const vec2 a = parent->corner[0], b = parent->corner[1], c = parent->corner[2];
  const vec2 ab = between(a, b, 0.5), bc = between(b, c, 0.5), ca = between(c, a, 0.5);
  const int depth = parent->depth + 1;
  const cell_piece children[4] = {
      {{a, ab, ca}, depth}, {{ab, b, bc}, depth}, {{ca, bc, c}, depth}, {{bc, ca, ab}, depth}};
  for (int k = 0; k < count; k++) out[k] = children[k];
}

static fembem_status split_cell(grader *g, int index, cell_piece *pieces, fembem_error *err) {
  graded_rule *rule = g->rule;
  const int count = child_count(&rule->domain);
  cell children[4];
  make_children(rule->cells[index].piece, count, pieces);
  for (int k = 0; k < count; k++) children[k] = (cell){rule->cells[index].element, &pieces[k]};

  double doubt[4] = {0}, gap[4], size[4];
  for (int probe = 0; probe < g->probe_count; probe++) {
    if (!(g->total[probe] > 0)) continue;
    TRY(compare_rules(g, probe, count, children, gap, size, err));
    for (int k = 0; k < count; k++) doubt[k] = fmax(doubt[k], gap[k] / g->total[probe]);
  }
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
  return refuse_pole_at(&g->rule->domain, g->probes[0].f, (vec2){batch.x[0], batch.y[0]}, err);
}

/* What is still in doubt when the splits are used up lies along lines. */
static fembem_status refuse_line_poles(grader *g, fembem_error *err) {
  for (int k = 0; k < SEARCHED_FOR_POLES && g->heap_count > 0; k++) {
    const cell worst = g->rule->cells[take_worst(g)];
    for (const rule_probe *probe = g->probes; probe < g->probes + g->probe_count; probe++)
      if (probe->f->at) TRY(refuse_line_pole(&g->rule->domain, worst, probe->f, probe->t, err));
  }
  return FEMBEM_OK;
}

static fembem_status split_worst_cells(grader *g, int most_splits, const run_control *control, arena *pool,
                                       fembem_error *err) {
  graded_rule *rule = g->rule;
  for (int k = 0; k < rule->cell_count; k++) offer(g, k);
  for (int splits = 0; g->heap_count > 0 && splits < most_splits; splits++) {
    const int worst = take_worst(g);
    if (splits % 256 == 255) TRY(control_poll(control, PHASE_ASSEMBLE, 1, err));
    if (can_split(&rule->domain, rule->cells[worst])) {
      cell_piece *pieces = ARRAY(pool, cell_piece, child_count(&rule->domain));
      if (!pieces) return fail_no_memory(err);
      TRY(split_cell(g, worst, pieces, err));
    } else if (g->doubt[worst] > POLE_SHARE) {
      return refuse_pole(g, worst, err);
    }
  }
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
              .coarse = domain->segments ? &interval_to_the_rim : &triangle_to_the_rim,
              .probe_count = probe_count,
              .probes = probes,
              .total = ARRAY(&scratch, double, probe_count),
              .gap = ARRAY(&scratch, double, count),
              .size = ARRAY(&scratch, double, count),
              .doubt = ARRAY(&scratch, double, most_cells),
              .heap = ARRAY(&scratch, int, most_cells),
              .tolerance = (domain->segments ? SEGMENT_TOLERANCE : TRIANGLE_TOLERANCE) / fmax(count, 1)};
  if (scratch.failed) return fail_no_memory(err);
  for (int k = 0; k < count; k++) out->cells[k].element = k;
  TRY(measure_elements(&g, control, err));
  TRY(split_worst_cells(&g, most_splits, control, pool, err));

  cell *kept = ARRAY(pool, cell, out->cell_count);
  if (!kept) return fail_no_memory(err);
  for (int k = 0; k < out->cell_count; k++) kept[k] = out->cells[k];
  out->cells = kept;
  return FEMBEM_OK;
}
