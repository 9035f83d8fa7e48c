#include "solver/fem/loads.h"

#include "solver/fem/graded_rule.h"

struct load_rule {
  graded_rule graded; /* a constant needs only its domain */
  const space_function *f;
  narrow_feature doubt;
};

narrow_feature load_rule_doubt(const load_rule *rule) { return rule->doubt; }

/* A spot that moves has left the cells that were fitted to it by the time between two probes. */
static fembem_status find_doubt(load_rule *rule, int count, const rule_probe *probes, const run_control *control,
                                fembem_error *err) {
  for (int k = 0; k < count; k++) {
    if (rule->graded.unfinished) TRY(graded_rule_check(&rule->graded, probes[k], control, &rule->doubt, err));
    if (k == 0) continue;
    const rule_probe between = {rule->f, probes[k - 1].t + 0.43 * (probes[k].t - probes[k - 1].t)};
    TRY(graded_rule_check(&rule->graded, between, control, &rule->doubt, err));
  }
  return FEMBEM_OK;
}

fembem_status load_rule_create(const load_domain *domain, const space_function *f, int time_count, const double *times,
                               const run_control *control, arena *pool, load_rule **out, fembem_error *err) {
  SCRATCH(scratch);
  rule_probe *probes = ARRAY(&scratch, rule_probe, time_count + 1);
  *out = ARRAY(pool, load_rule, 1);
  if (!*out || !probes) return fail_no_memory(err);
  **out = (load_rule){.graded.domain = *domain, .f = f};
  if (!f->at) return FEMBEM_OK;
  probes[0].f = f;
  for (int k = 0; k < time_count; k++) probes[k] = (rule_probe){f, times[k]};
  const int count = larger(time_count, 1);
  TRY(graded_rule_create(domain, count, probes, count > 1, control, pool, &(*out)->graded, err));
  return find_doubt(*out, count, probes, control, err);
}

static void scatter(const load_domain *domain, int element, const double moments[3], double scale, double *load,
                    double *totals) {
  if (domain->segments) {
    load[domain->segments[element].from] += scale * moments[0];
    load[domain->segments[element].to] += scale * moments[1];
    return;
  }
  const int triangle = domain->triangles[element];
  for (int i = 0; i < 3; i++) load[domain->mesh->triangles[triangle][i]] += scale * moments[i];
  if (totals) totals[triangle] += scale * (moments[0] + moments[1] + moments[2]);
}

typedef struct {
  const graded_rule *rule;
  const space_function *f;
  double t;
  double (*moments)[3]; /* of each cell */
} load_work;

static fembem_status integrate_batch(void *context, int first, int count, fembem_error *err) {
  const load_work *work = context;
  cell_batch batch;
  double f[BATCH_POINTS];
  cell_batch_fill(&work->rule->domain, work->rule->plain, count, work->rule->cells + first, &batch);
  TRY(function_evaluate(work->f, work->rule->domain.place, &batch.points, work->t, f, err));
  cell_batch_moments(&batch, f, work->moments + first);
  return FEMBEM_OK;
}

/* The sums are made in the cells' order, so they do not depend on the number of threads. */
fembem_status graded_rule_load(const graded_rule *rule, const space_function *f, double t, double scale,
                               const run_control *control, double *load, double *totals, fembem_error *err) {
  SCRATCH(scratch);
  load_work work = {rule, f, t, ARRAY(&scratch, double[3], rule->cell_count)};
  if (!work.moments) return fail_no_memory(err);
  TRY(cell_batches_run(rule->cell_count, control, integrate_batch, &work, err));
  for (int k = 0; k < rule->cell_count; k++)
    scatter(&rule->domain, rule->cells[k].element, work.moments[k], scale, load, totals);
  return FEMBEM_OK;
}

fembem_status load_rule_add(const load_rule *rule, double t, double scale, const run_control *control, double *load,
                            double *totals, fembem_error *err) {
  const space_function *f = rule->f;
  const load_domain *domain = &rule->graded.domain;
  if (f->at) return graded_rule_load(&rule->graded, f, t, scale, control, load, totals, err);
  if (!isfinite(f->constant) && domain->count > 0)
    return fail_at(err, FEMBEM_NOT_FINITE, f->place ? f->place : domain->place, "the value is not finite anywhere");
  for (int k = 0; k < domain->count && f->constant != 0; k++) {
    const double share = f->constant * domain_element(domain, k).size / (domain->segments ? 2 : 3);
    scatter(domain, k, (double[3]){share, share, share}, scale, load, totals);
  }
  return FEMBEM_OK;
}
