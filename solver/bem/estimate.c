/* The error of φ_h from its residual r = V φ_h + (½ − K) w − u_∞ = w − u_e, for which ⟨V e, e⟩ = ⟨V⁻¹ r, r⟩.
 * That norm does not change with scale, and r has no mean on any element, so it is close to a sum over the elements
 * of Σ cₖ rₖ², where rₖ is the coefficient of the Legendre polynomial Pₖ. */
#include "solver/base/arena.h"
#include "solver/bem/potential.h"
#include "solver/bem/trace.h"

enum { SAMPLES = 4 };

static const double GAUSS_POINT[SAMPLES] = {-0.8611363115940526, -0.3399810435848563, 0.3399810435848563,
                                            0.8611363115940526};
static const double GAUSS_WEIGHT[SAMPLES] = {0.3478548451374538, 0.6521451548625461, 0.6521451548625461,
                                             0.3478548451374538};

static const double ENERGY_OF_DEGREE[SAMPLES] = {0, 6, 6, 6};

static double local_energy(const double residual[SAMPLES]) {
  double coefficient[SAMPLES] = {0}, energy = 0;
  for (int i = 0; i < SAMPLES; i++) {
    const double s = GAUSS_POINT[i], legendre[SAMPLES] = {1, s, (3 * s * s - 1) / 2, (5 * s * s - 3) * s / 2};
    for (int k = 0; k < SAMPLES; k++) coefficient[k] += (k + 0.5) * GAUSS_WEIGHT[i] * legendre[k] * residual[i];
  }
  for (int k = 0; k < SAMPLES; k++) energy += ENERGY_OF_DEGREE[k] * coefficient[k] * coefficient[k];
  return energy;
}

fembem_status bem_estimate(const bem_curve *curve, const double *phi, const double *w, double u_infinity,
                           const run_control *control, double *squared_errors, fembem_error *err) {
  const int n = curve->element_count;
  SCRATCH(scratch);
  vec2 *points = ARRAY(&scratch, vec2, SAMPLES * n);
  double *u = ARRAY(&scratch, double, SAMPLES *n);
  if (scratch.failed) return fail_no_memory(err);

  for (int e = 0; e < n; e++)
    for (int i = 0; i < SAMPLES; i++)
      points[SAMPLES * e + i] = between(curve->elements[e].a, curve->elements[e].b, (1 + GAUSS_POINT[i]) / 2);
  TRY(bem_potential(curve, phi, w, SAMPLES * n, points, control, u, NULL, err));

  for (int e = 0; e < n; e++) {
    const double mean = trace_mean(&curve->elements[e], w), rise = trace_rise(&curve->elements[e], w);
    double residual[SAMPLES];
    for (int i = 0; i < SAMPLES; i++) residual[i] = mean + rise * GAUSS_POINT[i] / 2 - u_infinity - u[SAMPLES * e + i];
    squared_errors[e] = local_energy(residual);
  }
  return FEMBEM_OK;
}
