/* The error e = φ − φ_h from its residual r = V φ_h + (½ − K) w − u_∞ = w − u_e, for which ⟨V e, e⟩ = ⟨V⁻¹ r, r⟩.
 * That norm does not change with scale, and r has no mean on any element, so it is close to a sum over the elements of
 * Σ cₖ rₖ², where rₖ is the coefficient of the Legendre polynomial Pₖ. Where the border folds, two elements see the
 * same residual, and each counts for less.
 *
 * The constants are a minimax fit to errors measured on refined meshes, of strips, plates, polygons, pockets and
 * circles, even and graded; the sum was 1.1 to 1.45 times the error. It can fall below the error where an element is
 * much longer than its distance from another part of the border. */
#include "solver/base/arena.h"
#include "solver/bem/potential.h"
#include "solver/bem/trace.h"
#include "solver/fem/quadrature.h"

enum { SAMPLES = 6, DEGREES = 5 };

static const double ENERGY_OF_DEGREE[DEGREES] = {0, 3.65, 4.04, 4.93, 72}, SHARING_AT_A_FOLD = 0.8;

/* From the residual at the points of gauss_6. */
static double local_energy(const double residual[SAMPLES]) {
  double coefficient[DEGREES] = {0}, energy = 0;
  for (int i = 0; i < SAMPLES; i++) {
    double legendre = 1, before = 0;
    for (int k = 0; k < DEGREES; k++) {
      coefficient[k] += (2 * k + 1) * gauss_6.points[i].weight * legendre * residual[i];
      const double next = ((2 * k + 1) * (2 * gauss_6.points[i].s - 1) * legendre - k * before) / (k + 1);
      before = legendre;
      legendre = next;
    }
  }
  for (int k = 0; k < DEGREES; k++) energy += ENERGY_OF_DEGREE[k] * coefficient[k] * coefficient[k];
  return energy;
}

/* The elements that end at a node, and the sum of their directions away from it. */
typedef struct {
  int count;
  vec2 directions;
} junction;

static void join(junction *at, vec2 node, vec2 other_end) {
  at->count++;
  at->directions = add(at->directions, scaled(1 / distance(node, other_end), sub(other_end, node)));
}

/* sin² of half the angle by which the border turns: 0 where it goes straight on, 1 where it turns back. */
static double fold(junction at) { return at.count == 2 ? dot(at.directions, at.directions) / 4 : 0; }

fembem_status bem_estimate(const bem_curve *curve, const double *phi, const double *w, double u_infinity,
                           const run_control *control, double *squared_errors, fembem_error *err) {
  const int n = curve->element_count;
  SCRATCH(scratch);
  vec2(*points)[SAMPLES] = ARRAY(&scratch, vec2[SAMPLES], n);
  double(*u)[SAMPLES] = ARRAY(&scratch, double[SAMPLES], n);
  junction *junctions = ARRAY(&scratch, junction, curve->node_count);
  if (scratch.failed) return fail_no_memory(err);

  for (int k = 0; k < n; k++) {
    const bem_element *e = &curve->elements[k];
    for (int i = 0; i < SAMPLES; i++) points[k][i] = between(e->a, e->b, gauss_6.points[i].s);
    if (e->s_a == 0) join(&junctions[e->from], e->a, e->b);
    if (e->s_b == 1) join(&junctions[e->to], e->b, e->a);
  }
  TRY(bem_potential(curve, phi, w, SAMPLES * n, (const vec2 *)points, control, (double *)u, NULL, err));

  for (int k = 0; k < n; k++) {
    const bem_element *e = &curve->elements[k];
    double residual[SAMPLES];
    for (int i = 0; i < SAMPLES; i++)
      residual[i] = trace_mean(e, w) + trace_rise(e, w) * (gauss_6.points[i].s - 0.5) - u_infinity - u[k][i];
    const double sharpest = fmax(e->s_a == 0 ? fold(junctions[e->from]) : 0, e->s_b == 1 ? fold(junctions[e->to]) : 0);
    squared_errors[k] = local_energy(residual) / (1 + SHARING_AT_A_FOLD * sharpest);
  }
  return FEMBEM_OK;
}
