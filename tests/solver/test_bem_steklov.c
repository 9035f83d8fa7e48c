/* The Steklov matrix against the equations that define it, and against known capacities and spectra. */
#include <string.h>

#include "solver/base/vectors.h"
#include "solver/bem/operators.h"
#include "solver/bem/steklov.h"
#include "solver/linalg/dense.h"
#include "tests/support/bem_curves.h"
#include "tests/support/check.h"

static const run_control ONE_THREAD = {0};

static void release(steklov **s) { steklov_free(*s); }

static steklov *create(const test_curve *c, bool symmetric, bool neutral, int threads) {
  steklov *s;
  assert_ok(steklov_create(&c->curve, symmetric, neutral, &(run_control){.threads = threads}, &s, NULL));
  return s;
}

/* vᵀ S w. */
static double form(test_curve *c, const steklov *s, bool transposed, const double *v, const double *w) {
  double *y = test_curve_noise(c, c->curve.node_count, 9);
  steklov_apply(s, transposed, w, y, test_curve_noise(c, c->curve.element_count, 9));
  return vector_dot(c->curve.node_count, v, y);
}

static double *ones(test_curve *c) {
  double *w = test_curve_numbers(c, c->curve.node_count);
  for (int j = 0; j < c->curve.node_count; j++) w[j] = 1;
  return w;
}

/* A graded body with a line attached, a circle and a free line, all in split elements. */
static test_curve medley(double radius) {
  test_curve c = test_curve_empty(true, radius, 2);
  test_curve_add_polygon(&c, 3, (vec2[]){{0, 0}, {1, 0}, {0, 1}}, 16, 8);
  test_curve_add_line(&c, (vec2){1, 0}, (vec2){2, 0}, 8, 2, true);
  test_curve_add_circle(&c, (vec2){2, 1}, 0.5, 120, false);
  test_curve_add_line(&c, (vec2){-1, 0}, (vec2){-1, 1}, 8, 1, true);
  return c;
}

static double slope(const bem_element *e, const double *w) {
  return e->two_sided ? 0 : (e->s_b - e->s_a) * (w[e->to] - w[e->from]) / distance(e->a, e->b);
}

static void check_definition(bool symmetric, bool neutral) {
  SCOPED(test_curve_free) test_curve c = medley(1.5);
  SCOPED(release) steklov *s = create(&c, symmetric, neutral, 1);
  const int n = c.curve.element_count, m = c.curve.node_count;
  double *V = test_curve_numbers(&c, (size_t)n * n), *B = test_curve_numbers(&c, (size_t)n * m);
  double *phi = test_curve_numbers(&c, n), *v = test_curve_noise(&c, m, 1), *w = test_curve_noise(&c, m, 2);
  assert_ok(bem_assemble(&c.curve, &ONE_THREAD, V, B, NULL));
  const double u_infinity = steklov_flux(s, w, phi);

  double net_flux = 0, expected = 0;
  for (int e = 0; e < n; e++) {
    const bem_element *element = &c.elements[e];
    const double length = distance(element->a, element->b), middle = (element->s_a + element->s_b) / 2;
    double B_w = 0, B_v = 0, V_slope = 0;
    for (int j = 0; j < m; j++) B_w += B[e + n * j] * w[j];
    for (int j = 0; j < m; j++) B_v += B[e + n * j] * v[j];
    for (int f = 0; f < n; f++) V_slope += V[e + n * f] * slope(&c.elements[f], w);
    assert_near((vector_dot(n, V + n * e, phi) + B_w) / length, u_infinity, 1e-11);
    net_flux += length * phi[e];
    expected += symmetric ? V_slope * slope(element, v) - B_v * phi[e]
                          : -length * phi[e] * ((1 - middle) * v[element->from] + middle * v[element->to]);
  }
  assert_near(neutral ? net_flux : u_infinity, 0, 1e-12);
  assert_near(form(&c, s, false, v, w), expected, 1e-10);
  assert_near(form(&c, s, true, w, v), expected, 1e-10);

  double *column = test_curve_numbers(&c, m), by_columns = 0;
  for (int j = 0; j < m; j++) {
    steklov_column(s, j, column);
    by_columns += vector_dot(m, v, column) * w[j];
  }
  assert_near(by_columns, expected, 1e-10);

  double *on_phi = test_curve_noise(&c, n, 3), *on_w = test_curve_noise(&c, m, 1);
  for (int e = 0; e < n; e++) on_phi[e] *= distance(c.elements[e].a, c.elements[e].b);
  steklov_pull_back(s, on_phi, 0.7, on_w);
  assert_near(vector_dot(m, on_w, w), vector_dot(m, v, w) + vector_dot(n, on_phi, phi) + 0.7 * u_infinity, 1e-11);
}

static void every_kind_meets_its_definition(void **state) {
  (void)state;
  for (int kind = 0; kind < 4; kind++) check_definition(kind & 1, kind & 2);
}

static void a_neutral_piece_ignores_constants_radius_scale_and_threads(void **state) {
  (void)state;
  for (int symmetric = 0; symmetric < 2; symmetric++) {
    SCOPED(test_curve_free) test_curve c = medley(10);
    SCOPED(test_curve_free) test_curve tiny = medley(1e-3);
    test_curve_move(&tiny, 0x1p-30, (vec2){0, 0});
    SCOPED(release) steklov *s = create(&c, symmetric, true, 1);
    SCOPED(release) steklov *other = create(&tiny, symmetric, true, 3);
    const double *v = test_curve_noise(&c, c.curve.node_count, 1), *w = test_curve_noise(&c, c.curve.node_count, 2);
    assert_near(form(&c, s, false, v, w), form(&tiny, other, false, v, w), 1e-11);
    assert_near(form(&c, s, false, v, ones(&c)), 0, 2e-14);
    assert_near(form(&c, s, false, ones(&c), w), 0, symmetric ? 2e-14 : 1e-12);
    assert_near(steklov_flux(s, ones(&c), test_curve_numbers(&c, c.curve.element_count)), 1, 1e-14);
  }
}

static void the_symmetric_matrix_is_exactly_symmetric(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = medley(10);
  SCOPED(release) steklov *s = create(&c, true, false, 2);
  const int m = c.curve.node_count;
  double *S = test_curve_numbers(&c, (size_t)m * m);
  for (int j = 0; j < m; j++) steklov_column(s, j, S + m * j);
  for (int j = 0; j < m; j++)
    for (int i = 0; i < j; i++) assert_true(S[i + m * j] == S[j + m * i]);
}

/* The energy of cos kθ is π k, outside a circle and inside it. */
static void a_circle_has_its_spectrum(void **state) {
  (void)state;
  enum { N = 256 };
  for (int kind = 0; kind < 4; kind++) {
    const bool symmetric = kind & 1, pocket = kind & 2;
    SCOPED(test_curve_free) test_curve c = test_curve_empty(!pocket, 1, 1);
    test_curve_add_circle(&c, (vec2){4e6, 4e6}, 40, N, pocket);
    SCOPED(release) steklov *s = create(&c, symmetric, true, 1);
    double w[N];
    for (int k = 1; k < 4; k++) {
      for (int j = 0; j < N; j++) w[j] = cos(2 * M_PI * k * j / N);
      assert_near(form(&c, s, false, w, w) / (M_PI * k), 1, pow(2 * M_PI * k / N, 2) / 2);
    }
  }
}

/* A strip of width 4 has the capacity 1, so that it takes the flux 2π / log R at the potential 1. */
static void a_strip_has_its_capacity(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, M_E, 1);
  test_curve_add_line(&c, (vec2){0, 0}, (vec2){4, 0}, 400, 4, true);
  for (int symmetric = 0; symmetric < 2; symmetric++) {
    SCOPED(release) steklov *s = create(&c, symmetric, false, 1);
    assert_near(form(&c, s, false, ones(&c), ones(&c)) / (2 * M_PI), 1 - 1e-7, 1e-7);
  }
}

/* A square of side 4 has the capacity 4 Γ(¼)² / 4π^1.5 = 2.36068. */
static void a_radius_below_the_capacity_is_refused(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 2.36, 1);
  test_curve_add_polygon(&c, 4, (vec2[]){{0, 0}, {4, 0}, {4, 4}, {0, 4}}, 60, 3);
  steklov *s;
  fembem_error err;
  assert_int_equal(steklov_create(&c.curve, false, false, &ONE_THREAD, &s, &err), FEMBEM_INVALID);
  assert_null(s);
  assert_non_null(strstr(err.message, "2.36 m"));
  assert_non_null(strstr(err.message, "2.36068 m"));
  c.curve.radius = 2.361;
  steklov_free(create(&c, false, false, 1));
}

static void an_edge_of_no_length_is_refused(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 1, 1);
  test_curve_add_polygon(&c, 4, (vec2[]){{0, 0}, {1, 0}, {1, 0}, {0, 1}}, 1, 1);
  steklov *s;
  assert_int_equal(steklov_create(&c.curve, true, true, &ONE_THREAD, &s, NULL), FEMBEM_INVALID);
}

static bool count_down(void *context, run_phase phase, double fraction) {
  (void)phase;
  (void)fraction;
  return (*(int *)context)-- > 0;
}

static void every_poll_can_cancel(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = medley(10);
  steklov *s = NULL;
  int polls = 0;
  for (; !s; polls++) {
    int left = polls;
    const run_control control = {.report = count_down, .context = &left};
    const fembem_status status = steklov_create(&c.curve, true, true, &control, &s, NULL);
    assert_int_equal(status, left < 0 ? FEMBEM_CANCELLED : FEMBEM_OK);
  }
  assert_true(polls > 4);
  steklov_free(s);
}

int main(void) {
  dense_single_thread_blas();
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_kind_meets_its_definition),
      cmocka_unit_test(a_neutral_piece_ignores_constants_radius_scale_and_threads),
      cmocka_unit_test(the_symmetric_matrix_is_exactly_symmetric),
      cmocka_unit_test(a_circle_has_its_spectrum),
      cmocka_unit_test(a_strip_has_its_capacity),
      cmocka_unit_test(a_radius_below_the_capacity_is_refused),
      cmocka_unit_test(an_edge_of_no_length_is_refused),
      cmocka_unit_test(every_poll_can_cancel),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
