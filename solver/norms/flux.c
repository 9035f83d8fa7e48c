/* φ stands for its means on the slices of each element. With φ = Σ θₖ sₖ, ψₖ = sₖ − Q sₖ and d = Q φ − φ_h,
 *
 *     ⟨V(φ − φ_h), φ − φ_h⟩ = Σ θₖ θₗ ⟨V ψₖ, ψₗ⟩ + 2 Σ θₖ ⟨V ψₖ, d⟩ + dᵀV d.
 *
 * A φ that does not split is one shape, which is projected anew at each quadrature point in time. */
#include "solver/norms/flux.h"

#include "solver/base/vectors.h"
#include "solver/bem/operators.h"
#include "solver/fem/graded_rule.h"
#include "solver/norms/amplitudes.h"
#include "solver/norms/fine_layer.h"
#include "solver/norms/sampling.h"
#include "solver/problem/evaluate.h"

struct flux_norms {
  const datum *phi;
  const run_control *control;
  bem_curve curve;
  int first_element, count; /* the second is that of the shapes */
  bool splits;
  graded_rule rule; /* on the slices */
  fine_layer *layer;
  double *V;
  double *mean[MOST_TERMS], *psi[MOST_TERMS]; /* Q sₖ and ψₖ */
  double *coupling[MOST_TERMS];               /* ∫ V ψₖ over each element */
  term_matrix fine, gram, projected_gram;     /* ⟨V ·, ·⟩ of the ψₖ, the sₖ and the Q sₖ */
  time_function amplitudes[MOST_TERMS];
  double *d, *V_psi; /* work space */
};

/* xᵀV y. */
static double energy_product(const flux_norms *norms, const double *x, const double *y) {
  const int n = norms->curve.element_count;
  double sum = 0;
  for (int e = 0; e < n; e++) sum += x[e] * vector_dot(n, norms->V + (size_t)n * e, y);
  return sum;
}

/* ---- Projecting ---- */

/* Turns the integrals of shape k over the slices, which are in psi[k], into all that is kept of it. */
static void project_shape(flux_norms *norms, int k) {
  const int n = norms->curve.element_count;
  for (int e = 0; e < n; e++) {
    const double length = distance(norms->curve.elements[e].a, norms->curve.elements[e].b);
    double *psi = norms->psi[k] + SLICES * e, total = 0;
    for (int j = 0; j < SLICES; j++) total += psi[j];
    norms->mean[k][e] = total / length;
    for (int j = 0; j < SLICES; j++) psi[j] = (SLICES * psi[j] - total) / length;
  }
  fine_layer_apply(norms->layer, norms->psi[k], norms->V_psi);
  vector_zero(n, norms->coupling[k]);
  for (int i = 0; i < SLICES * n; i++) norms->coupling[k][i / SLICES] += norms->V_psi[i];
  for (int l = 0; l <= k; l++)
    norms->fine.at[k][l] = norms->fine.at[l][k] = vector_dot(SLICES * n, norms->psi[l], norms->V_psi);
}

static fembem_status project_terms(flux_norms *norms, fembem_error *err) {
  const int n = norms->curve.element_count;
  for (int k = 0; k < norms->count; k++) {
    norms->amplitudes[k] = norms->phi->terms[k].amplitude;
    TRY(graded_rule_load(&norms->rule, &norms->phi->terms[k].shape, 0, 1, norms->control, norms->psi[k], NULL, err));
    project_shape(norms, k);
  }
  double *const *q = norms->mean, *const *c = norms->coupling;
  for (int k = 0; k < norms->count; k++)
    for (int l = 0; l < norms->count; l++) {
      const double qVq = norms->projected_gram.at[k][l] = energy_product(norms, q[k], q[l]);
      norms->gram.at[k][l] = norms->fine.at[k][l] + vector_dot(n, c[k], q[l]) + vector_dot(n, c[l], q[k]) + qVq;
    }
  return FEMBEM_OK;
}

static fembem_status project_instant(flux_norms *norms, double t, fembem_error *err) {
  const datum *phi = norms->phi;
  vector_zero(SLICES * norms->curve.element_count, norms->psi[0]);
  TRY(graded_rule_load(&norms->rule, &phi->general, t, 1, norms->control, norms->psi[0], NULL, err));
  for (int k = 0; k < phi->term_count; k++) {
    double theta;
    TRY(amplitude_evaluate(phi, k, t, &theta, err));
    TRY(graded_rule_load(&norms->rule, &phi->terms[k].shape, t, theta, norms->control, norms->psi[0], NULL, err));
  }
  project_shape(norms, 0);
  return FEMBEM_OK;
}

/* ---- Setting up ---- */

/* Both hats of a segment go to its slice's entry, so that a load is the integral over the slice. */
static fembem_status fit_rule(flux_norms *norms, double end, arena *pool, fembem_error *err) {
  const datum *phi = norms->phi;
  const int slice_count = SLICES * norms->curve.element_count;
  load_segment *segments = ARRAY(pool, load_segment, 2 * (size_t)slice_count);
  rule_probe *probes = ARRAY(pool, rule_probe, phi->term_count + FITTING_TIMES);
  if (!segments || !probes) return fail_no_memory(err);
  load_domain slices = {.segments = segments, .place = phi->place};
  for (int i = 0; i < slice_count; i++) {
    const bem_element slice = slice_of(&norms->curve.elements[i / SLICES], i % SLICES);
    slices.count += free_sides(&slice, i, segments + slices.count);
  }
  const int probe_count = datum_probes(phi, end, probes);
  return graded_rule_create(&slices, probe_count, probes, !norms->splits && end > 0, norms->control, pool, &norms->rule,
                            err);
}

fembem_status flux_norms_create(const free_piece *piece, const datum *phi, double end, const run_control *control,
                                arena *pool, flux_norms **out, fembem_error *err) {
  flux_norms *norms = *out = ARRAY(pool, flux_norms, 1);
  if (!norms) return fail_no_memory(err);
  const size_t n = piece->curve.element_count;
  norms->phi = phi;
  norms->control = control;
  norms->curve = piece->curve;
  norms->first_element = piece->first_element;
  norms->splits = end > 0 && !phi->general.at && phi->term_count <= MOST_TERMS;
  norms->count = norms->splits ? phi->term_count : 1;
  norms->V = ARRAY(pool, double, n *n);
  norms->d = ARRAY(pool, double, n);
  norms->V_psi = ARRAY(pool, double, SLICES *n);
  for (int k = 0; k < norms->count; k++) {
    norms->mean[k] = ARRAY(pool, double, n);
    norms->coupling[k] = ARRAY(pool, double, n);
    norms->psi[k] = ARRAY(pool, double, SLICES *n);
  }
  if (pool->failed) return fail_no_memory(err);
  TRY(bem_assemble(&norms->curve, control, norms->V, NULL, err));
  TRY(fine_layer_create(&norms->curve, control, pool, &norms->layer, err));
  TRY(fit_rule(norms, end, pool, err));
  return norms->splits ? project_terms(norms, err) : FEMBEM_OK;
}

/* ---- A step ---- */

static void add_errors(flux_norms *norms, const double *theta, const full_step *step, double weight, double *squares) {
  const int n = norms->curve.element_count;
  for (int e = 0; e < n; e++) norms->d[e] = -step->phi[norms->first_element + e];
  for (int k = 0; k < norms->count; k++) vector_add(n, theta[k], norms->mean[k], norms->d);
  const double dVd = energy_product(norms, norms->d, norms->d);
  double mixed = 0;
  for (int k = 0; k < norms->count; k++) mixed += theta[k] * vector_dot(n, norms->coupling[k], norms->d);
  squares[NORM_FLUX_V] += weight * (combination_squared(norms->count, &norms->fine, theta) + 2 * mixed + dVd);
  squares[NORM_FLUX_V_PROJ] += weight * dVd;
}

static fembem_status add_by_terms(flux_norms *norms, const full_step *step, double *squares, fembem_error *err) {
  const double tau = step->t1 - step->t0;
  const time_integrand theta = {.function_count = norms->count,
                                .functions = norms->amplitudes,
                                .jump_count = norms->phi->jump_count,
                                .jumps = norms->phi->jumps,
                                .squared = true,
                                .place = norms->phi->place};
  amplitude_parts parts;
  TRY(amplitudes_resolve(&theta, step->t0, step->t1, false, &parts, err));
  add_errors(norms, parts.mean, step, tau, squares);
  squares[NORM_FLUX_V] += tau * rest_squared(&parts, &norms->gram);
  squares[NORM_FLUX_V_PROJ] += tau * rest_squared(&parts, &norms->projected_gram);
  return FEMBEM_OK;
}

fembem_status flux_norms_add(flux_norms *norms, const full_step *step, double squares[NORM_COUNT], fembem_error *err) {
  if (norms->splits) return add_by_terms(norms, step, squares, err);
  step_rule rule;
  step_instants(norms->phi, step, &rule);
  for (int q = 0; q < rule.count; q++) {
    TRY(project_instant(norms, rule.times[q], err));
    add_errors(norms, &(double){1}, step, rule.weights[q], squares);
  }
  return FEMBEM_OK;
}
