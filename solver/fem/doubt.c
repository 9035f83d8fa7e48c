#include "solver/fem/doubt.h"

#include "solver/fem/spots.h"

typedef struct {
  const doubt_gauge *gauge;
  const cell *cells;
  double *gap, *size; /* of each cell: the rules' disagreement, and ∫ |f| */
  interval *seen;
} measurement;

static fembem_status apply_rule(const measurement *m, const plain_rule *plain, int first, int count,
                                double (*moments)[3], fembem_error *err) {
  const load_domain *domain = &m->gauge->rule->domain;
  cell_batch batch;
  double f[BATCH_POINTS];
  cell_batch_fill(domain, plain, count, m->cells + first, &batch);
  TRY(function_evaluate(m->gauge->probe.f, domain->place, &batch.points, m->gauge->probe.t, f, err));
  cell_batch_moments(&batch, f, moments);
  for (int k = 0, i = 0; k < count; k++) {
    m->seen[first + k] = interval_union(m->seen[first + k], interval_of_values(plain->count, f + i));
    for (int q = 0; q < plain->count; q++, i++) m->size[first + k] += batch.weight[i] * fabs(f[i]) / 2;
  }
  return FEMBEM_OK;
}

static fembem_status compare_rules(void *context, int first, int count, fembem_error *err) {
  const measurement *m = context;
  const graded_rule *rule = m->gauge->rule;
  double fine[BATCH_CELLS][3], coarse[BATCH_CELLS][3];
  for (int k = first; k < first + count; k++) m->seen[k] = interval_empty();
  TRY(apply_rule(m, rule->plain, first, count, fine, err));
  TRY(apply_rule(m, rule->domain.segments ? &interval_to_the_rim : &triangle_to_the_rim, first, count, coarse, err));
  for (int k = 0; k < count; k++)
    for (int i = 0; i < 3; i++) m->gap[first + k] += fabs(fine[k][i] - coarse[k][i]);
  return FEMBEM_OK;
}

fembem_status doubt_measure(doubt_gauge *gauge, int count, const cell *cells, const run_control *control, double *doubt,
                            fembem_error *err) {
  if (!gauge->probe.f->at) return FEMBEM_OK;
  SCRATCH(scratch);
  measurement m = {gauge, cells, ARRAY(&scratch, double, count), ARRAY(&scratch, double, count),
                   ARRAY(&scratch, interval, count)};
  spot *spots = ARRAY(&scratch, spot, count);
  if (scratch.failed) return fail_no_memory(err);
  TRY(cell_batches_run(count, control, compare_rules, &m, err));

  const bool sets_total = gauge->total == 0;
  for (int k = 0; sets_total && k < count; k++) gauge->total += m.size[k];
  const load_domain *domain = &gauge->rule->domain;
  const spot_query query = {domain, gauge->probe.f, gauge->probe.t, doubt_tolerance(domain) * gauge->total,
                            &gauge->spot_budget};
  TRY(spots_find(&query, count, cells, m.seen, control, spots, err));
  for (int k = 0; sets_total && k < count; k++) gauge->total += spots[k].as_spot;
  for (int k = 0; gauge->total > 0 && k < count; k++)
    doubt[k] = greater(doubt[k], (m.gap[k] + spots[k].as_strip) / gauge->total);
  return FEMBEM_OK;
}

fembem_status graded_rule_check(const graded_rule *rule, rule_probe probe, const run_control *control,
                                narrow_feature *worst, fembem_error *err) {
  SCRATCH(scratch);
  double *doubt = ARRAY(&scratch, double, rule->cell_count), sum = 0;
  if (!doubt) return fail_no_memory(err);
  TRY(doubt_measure(&(doubt_gauge){rule, probe, 0, SPOT_BUDGET}, rule->cell_count, rule->cells, control, doubt, err));
  int largest = 0;
  for (int k = 0; k < rule->cell_count; k++) {
    sum += doubt[k];
    if (doubt[k] > doubt[largest]) largest = k;
  }
  if (!(sum > worst->share)) return FEMBEM_OK;
  const element_geometry shape = cell_geometry(&rule->domain, rule->cells[largest]);
  *worst = (narrow_feature){sum, between(shape.corner[0], shape.corner[1], 0.5),
                            probe.f->place ? probe.f->place : rule->domain.place};
  return FEMBEM_OK;
}
