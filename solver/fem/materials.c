#include "solver/fem/materials.h"

#include "solver/fem/element.h"
#include "solver/fem/quadrature.h"
#include "solver/problem/evaluate.h"

enum { BATCH = 128 };

/* One coefficient of one patch. */
typedef struct {
  const space_function *f;
  const char *place;
  bool may_vanish;
  double *means, (*moments)[3][3];
} coefficient;

/* The value is left out of the message, since the caller's own may be a multiple or the reciprocal of it. */
static fembem_status check_value(const coefficient *k, double value, const vec2 *p, fembem_error *err) {
  if (isfinite(value) && (value > 0 || (value == 0 && k->may_vanish))) return FEMBEM_OK;
  const char *range = k->may_vanish ? "zero or more" : "positive";
  if (!p) return fail_at(err, FEMBEM_INVALID, k->place, "the coefficient must be finite and %s", range);
  return fail_at(err, FEMBEM_INVALID, k->place, "the coefficient must be finite and %s, but is not at (%g, %g) m",
                 range, p->x, p->y);
}

static void hats_at(const struct rule_point *q, double lambda[3]) {
  lambda[0] = 1 - q->s - q->t;
  lambda[1] = q->s;
  lambda[2] = q->t;
}

static fembem_status integrate_batch(const fembem_mesh *mesh, const coefficient *k, int count, const int *triangles,
                                     fembem_error *err) {
  const plain_rule *rule = &triangle_degree_4;
  double x[BATCH * RULE_MOST_POINTS], y[BATCH * RULE_MOST_POINTS], values[BATCH * RULE_MOST_POINTS], lambda[3];
  for (int n = 0; n < count * rule->count; n++) {
    hats_at(&rule->points[n % rule->count], lambda);
    const vec2 p = point_in(mesh, triangles[n / rule->count], lambda);
    x[n] = p.x;
    y[n] = p.y;
  }
  TRY(function_evaluate(k->f, k->place, &(point_batch){.count = count * rule->count, .x = x, .y = y}, 0, values, err));
  for (int n = 0; n < count * rule->count; n++) {
    TRY(check_value(k, values[n], &(vec2){x[n], y[n]}, err));
    const struct rule_point *q = &rule->points[n % rule->count];
    const int t = triangles[n / rule->count];
    k->means[t] += q->weight * values[n];
    hats_at(q, lambda);
    for (int i = 0; k->moments && i < 3; i++)
      for (int j = 0; j < 3; j++) k->moments[t][i][j] += q->weight * values[n] * (lambda[i] * lambda[j]);
  }
  return FEMBEM_OK;
}

/* Checks a constant, and integrates anything else. */
static fembem_status integrate_patch(const fembem_mesh *mesh, int patch, const coefficient *k,
                                     const run_control *control, fembem_error *err) {
  if (!k->f->at) return check_value(k, k->f->constant, NULL, err);
  int triangles[BATCH], count = 0;
  for (int t = 0; t < mesh->triangle_count; t++) {
    if (mesh->patch[t] == patch) triangles[count++] = t;
    if (count < BATCH) continue;
    TRY(control_poll(control, PHASE_ASSEMBLE, 0, err));
    TRY(integrate_batch(mesh, k, count, triangles, err));
    count = 0;
  }
  return count ? integrate_batch(mesh, k, count, triangles, err) : FEMBEM_OK;
}

static void fill_constants(const field_problem *problem, materials *m) {
  for (int t = 0; t < problem->mesh->triangle_count; t++) {
    const problem_region *region = &problem->regions[problem->mesh->patch[t]];
    if (!region->diffusion.at) m->diffusion[t] = region->diffusion.constant;
    if (region->capacity.at) continue;
    m->capacity[t] = region->capacity.constant;
    for (int i = 0; m->moments && i < 3; i++)
      for (int j = 0; j < 3; j++) m->moments[t][i][j] = m->capacity[t] * (i == j ? 1.0 / 6 : 1.0 / 12);
  }
}

fembem_status materials_create(const field_problem *problem, const run_control *control, arena *pool, materials *out,
                               fembem_error *err) {
  const fembem_mesh *mesh = problem->mesh;
  const bool relaxation = problem->equation == EQUATION_RELAXATION;
  *out = (materials){ARRAY(pool, double, mesh->triangle_count), ARRAY(pool, double, mesh->triangle_count), NULL};
  for (int p = 0; p < mesh->patch_count; p++)
    if (problem->regions[p].capacity.at && !relaxation && !out->moments)
      out->moments = ARRAY(pool, double[3][3], mesh->triangle_count);
  SCRATCH(scratch);
  bool *used = ARRAY(&scratch, bool, mesh->patch_count);
  if (pool->failed || !used) return fail_no_memory(err);
  for (int t = 0; t < mesh->triangle_count; t++) used[mesh->patch[t]] = true;

  for (int p = 0; p < mesh->patch_count; p++) {
    const problem_region *region = &problem->regions[p];
    const space_function *c = &region->capacity, *a = &region->diffusion;
    if (!used[p]) continue;
    const coefficient capacity = {c, c->place ? c->place : region->place, !relaxation, out->capacity, out->moments};
    const coefficient diffusion = {a, a->place ? a->place : region->place, relaxation, out->diffusion, NULL};
    TRY(integrate_patch(mesh, p, &capacity, control, err));
    TRY(integrate_patch(mesh, p, &diffusion, control, err));
  }
  fill_constants(problem, out);
  return FEMBEM_OK;
}
