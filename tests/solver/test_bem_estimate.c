/* The estimate against the true error, which Galerkin orthogonality gives as a difference of energies. */
#include "solver/base/numbers.h"
#include "solver/base/vectors.h"
#include "solver/bem/potential.h"
#include "solver/bem/steklov.h"
#include "solver/linalg/dense.h"
#include "tests/support/bem_curves.h"
#include "tests/support/check.h"

static const run_control ONE_THREAD = {0};

/* wᵀ S w with the symmetric S, which grows by ⟨V e, e⟩ as φ_h becomes φ. Also the estimate's sum. */
static double energy(test_curve *c, const double *w, bool neutral, double *estimate) {
  const int n = c->curve.element_count, m = c->curve.node_count;
  double *phi = test_curve_numbers(c, n), *S_w = test_curve_numbers(c, m), *squares = test_curve_numbers(c, n);
  steklov *s;
  assert_ok(steklov_create(&c->curve, true, neutral, &ONE_THREAD, &s, NULL));
  steklov_apply(s, false, w, S_w, phi);
  const double u_infinity = steklov_flux(s, w, phi);
  steklov_free(s);
  assert_ok(bem_estimate(&c->curve, phi, w, u_infinity, &ONE_THREAD, squares, NULL));
  *estimate = 0;
  for (int e = 0; e < n; e++) *estimate += squares[e];
  return vector_dot(m, w, S_w);
}

/* Cuts each element into pieces that shrink towards its ends. */
static void subdivide(test_curve *c) {
  static const double cuts[] = {0, 1e-4, 2e-3, 0.02, 0.08, 0.2, 0.35, 0.5, 0.65, 0.8, 0.92, 0.98, 0.998, 0.9999, 1};
  const int pieces = COUNT_OF(cuts) - 1;
  for (int e = c->curve.element_count - 1; e >= 0; e--) {
    const bem_element whole = c->elements[e];
    for (int k = 0; k < pieces; k++) {
      bem_element *piece = &c->elements[pieces * e + k];
      *piece = whole;
      piece->s_a = cuts[k];
      piece->s_b = cuts[k + 1];
      piece->a = between(whole.a, whole.b, piece->s_a);
      piece->b = between(whole.a, whole.b, piece->s_b);
    }
  }
  c->curve.element_count *= pieces;
}

static void check_effectivity(test_curve *c, double trace(vec2), bool neutral) {
  double *w = test_curve_numbers(c, c->curve.node_count), estimate, rest;
  for (int j = 0; j < c->curve.node_count; j++) w[j] = trace(c->nodes[j]);
  const double coarse = energy(c, w, neutral, &estimate);
  subdivide(c);
  const double error = energy(c, w, neutral, &rest) - coarse;
  assert_near(rest / error, 0, 0.1);
  assert_near(estimate / (error + rest), 1.25, 0.25);
}

static double constant(vec2 p) { return (void)p, 1; }
static double side(vec2 p) { return p.x > 0 ? 3 : 2; }
static double wave(vec2 p) { return sin(2 * p.x + p.y); }

static void strips(void **state) {
  (void)state;
  for (int grading = 1; grading <= 3; grading++) {
    SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 5, 1);
    test_curve_add_line(&c, (vec2){-1, 0}, (vec2){-0.1, 0}, 14, grading, true);
    test_curve_add_line(&c, (vec2){0.1, 0}, (vec2){1, 0.5}, 10, grading, true);
    check_effectivity(&c, side, true);
  }
}

static void corners(void **state) {
  (void)state;
  for (int grading = 1; grading <= 3; grading++) {
    SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 5, 1);
    test_curve_add_polygon(&c, 5, (vec2[]){{0, 0}, {2, 0}, {1, 1}, {1, 2}, {0, 2}}, 10, grading);
    check_effectivity(&c, grading == 2 ? wave : constant, false);
  }
}

static void two_wires(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 5, 1);
  test_curve_add_circle(&c, (vec2){-1.5, 0}, 1, 24, false);
  test_curve_add_circle(&c, (vec2){1.5, 0}, 1, 24, false);
  check_effectivity(&c, side, true);
}

static void a_round_pocket(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(false, 5, 1);
  test_curve_add_circle(&c, (vec2){0, 0}, 1, 40, true);
  check_effectivity(&c, wave, true);
}

int main(void) {
  dense_single_thread_blas();
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(strips),
      cmocka_unit_test(corners),
      cmocka_unit_test(two_wires),
      cmocka_unit_test(a_round_pocket),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
