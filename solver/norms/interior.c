/* A solution that splits is projected once, and a step then costs three products and one solve. Any other is projected
 * anew at each quadrature point in time, as a set of one shape. */
#include "solver/norms/interior.h"

#include "solver/base/vectors.h"
#include "solver/norms/sampling.h"
#include "solver/norms/shapes.h"

struct interior_norms {
  arena memory;
  const known_solution *known;
  bool splits;
  norm_domain domain;
  shape_set set;
  time_function amplitudes[MOST_TERMS], rates[MOST_TERMS];
  term_matrix grams[SPACE_NORMS], dual_gram;
  double *r, *z;
};

/* ---- Setting up ---- */

static int add_probes(const known_shape *shape, double t, rule_probe *probes) {
  probes[0] = (rule_probe){&shape->value, t};
  probes[1] = (rule_probe){&shape->dx, t};
  probes[2] = (rule_probe){&shape->dy, t};
  return 3;
}

static fembem_status fit_rule(interior_norms *norms, int formula, const load_domain *triangles, double end,
                              fembem_error *err) {
  const known_solution *known = norms->known;
  rule_probe probes[3 * MOST_TERMS];
  int count = 0;
  if (norms->splits)
    for (int k = 0; k < known->term_count; k++)
      count += add_probes(&known->terms[k].shapes[formula], 0, probes + count);
  else
    for (int k = 0; k < (end > 0 ? FITTING_TIMES : 1); k++)
      count += add_probes(&known->u[formula], fitting_time(k, end), probes + count);
  return graded_rule_create(triangles, count, probes, !norms->splits && end > 0, norms->domain.control, &norms->memory,
                            &norms->domain.rules[formula], err);
}

static fembem_status fit_rules(interior_norms *norms, double end, fembem_error *err) {
  const fembem_mesh *mesh = norms->domain.mesh;
  int *triangles = ARRAY(&norms->memory, int, mesh->triangle_count);
  norms->domain.rules = ARRAY(&norms->memory, graded_rule, norms->domain.formula_count);
  if (norms->memory.failed) return fail_no_memory(err);
  for (int formula = 0; formula < norms->domain.formula_count; formula++) {
    load_domain own = {.mesh = mesh, .triangles = triangles, .place = norms->known->timing.place};
    for (int t = 0; t < mesh->triangle_count; t++)
      if (norms->known->formula_of_patch[mesh->patch[t]] == formula) triangles[own.count++] = t;
    TRY(fit_rule(norms, formula, &own, end, err));
    triangles += own.count;
  }
  return FEMBEM_OK;
}

static fembem_status project_terms(interior_norms *norms, fembem_error *err) {
  shape_set *set = &norms->set;
  hat_space *space = &norms->domain.space;
  for (int k = 0; k < set->count; k++) {
    set->shapes[k] = norms->known->terms[k].shapes;
    norms->amplitudes[k] = norms->known->terms[k].amplitude;
    norms->rates[k] = norms->known->terms[k].rate;
  }
  TRY(shape_set_project(set, &norms->domain, 0, err));
  factor_free(space->mass);
  space->mass = NULL;
  shape_set_grams(set, space, norms->grams);
  for (int k = 0; k < set->count; k++) {
    hat_space_lift(space, set->load[k], norms->z);
    for (int l = 0; l < set->count; l++)
      norms->dual_gram.at[k][l] = vector_dot(space->pattern.size, set->load[l], norms->z);
  }
  return FEMBEM_OK;
}

fembem_status interior_norms_create(const fembem_mesh *mesh, const known_solution *known, double end,
                                    const run_control *control, interior_norms **out, fembem_error *err) {
  interior_norms *norms = *out = arena_owner_create(sizeof *norms);
  if (!norms) return fail_no_memory(err);
  norms->known = known;
  norms->splits = end > 0 && known->splits && known->term_count <= MOST_TERMS;
  norms->domain = (norm_domain){.mesh = mesh, .control = control, .formula_count = known->formula_count};
  norms->r = ARRAY(&norms->memory, double, mesh->node_count);
  norms->z = ARRAY(&norms->memory, double, mesh->node_count);
  if (!shape_set_allocate(&norms->set, norms->splits ? known->term_count : 1, mesh->node_count, &norms->memory))
    return fail_no_memory(err);
  norms->set.shapes[0] = known->u;
  TRY(fit_rules(norms, end, err));
  TRY(hat_space_create(mesh, end > 0, control, &norms->memory, &norms->domain.space, err));
  return norms->splits ? project_terms(norms, err) : FEMBEM_OK;
}

void interior_norms_free(interior_norms *norms) {
  if (!norms) return;
  hat_space_release(&norms->domain.space);
  arena_free(&norms->memory);
}

/* ---- A step ---- */

/* r = −M (u1 − u0) / τ, to which the caller adds the loads of ∂t u. */
static void begin_residual(interior_norms *norms, const full_step *step) {
  const hat_space *space = &norms->domain.space;
  vector_combine(space->pattern.size, 1, step->u0, -1, step->u1, norms->z);
  sparse_apply(&space->pattern, space->M, norms->z, norms->r);
  vector_scale(space->pattern.size, 1 / (step->t1 - step->t0), norms->r);
}

static double dual_square(interior_norms *norms) {
  hat_space_lift(&norms->domain.space, norms->r, norms->z);
  return vector_dot(norms->domain.mesh->node_count, norms->r, norms->z);
}

static fembem_status add_by_terms(interior_norms *norms, const full_step *step, double *squares, fembem_error *err) {
  shape_set *set = &norms->set;
  const hat_space *space = &norms->domain.space;
  const double tau = step->t1 - step->t0;
  time_integrand theta = {.function_count = set->count,
                          .functions = norms->amplitudes,
                          .squared = true,
                          .place = norms->known->timing.place};
  amplitude_parts parts;
  TRY(amplitudes_resolve(&theta, step->t0, step->t1, true, &parts, err));
  shape_set_add_errors(set, space, parts.mean, 0.5, step->u0, 0.5, step->u1, tau, squares);
  shape_set_add_errors(set, space, parts.slope, -0.5, step->u0, 0.5, step->u1, tau / 3, squares);
  for (int i = 0; i < SPACE_NORMS; i++) squares[i] += tau * rest_squared(&parts, &norms->grams[i]);

  theta.functions = norms->rates;
  TRY(amplitudes_resolve(&theta, step->t0, step->t1, false, &parts, err));
  begin_residual(norms, step);
  for (int k = 0; k < set->count; k++) vector_add(space->pattern.size, parts.mean[k], set->load[k], norms->r);
  squares[NORM_DT_DUAL] += tau * (dual_square(norms) + rest_squared(&parts, &norms->dual_gram));
  return FEMBEM_OK;
}

static fembem_status add_instant(interior_norms *norms, const full_step *step, double t, double weight, double *squares,
                                 fembem_error *err) {
  norm_domain *domain = &norms->domain;
  const double tau = step->t1 - step->t0, s = tau > 0 ? (t - step->t0) / tau : 1;
  TRY(shape_set_project(&norms->set, domain, t, err));
  shape_set_add_errors(&norms->set, &domain->space, &(double){1}, 1 - s, step->u0, s, step->u1, weight, squares);
  if (tau == 0) return FEMBEM_OK;
  begin_residual(norms, step);
  for (int f = 0; f < domain->formula_count; f++)
    TRY(graded_rule_load(&domain->rules[f], &norms->known->du_dt[f], t, 1, domain->control, norms->r, NULL, err));
  squares[NORM_DT_DUAL] += weight * dual_square(norms);
  return FEMBEM_OK;
}

fembem_status interior_norms_add(interior_norms *norms, const full_step *step, double squares[NORM_COUNT],
                                 fembem_error *err) {
  if (norms->splits) return add_by_terms(norms, step, squares, err);
  step_rule rule;
  step_instants(&norms->known->timing, step, &rule);
  for (int q = 0; q < rule.count; q++) TRY(add_instant(norms, step, rule.times[q], rule.weights[q], squares, err));
  return FEMBEM_OK;
}
