/* The layer operators against quadrature in long double, Green's formula and the spectrum of the circle. */
#include <complex.h>
#include <stdlib.h>

#include "solver/bem/analytic.h"
#include "solver/bem/operators.h"
#include "tests/support/bem_curves.h"
#include "tests/support/check.h"

typedef long double complex wide;

static const run_control ONE_THREAD = {0};

static void logarithm_and_argument_are_good_to_rounding(void **state) {
  (void)state;
  unsigned seed = 1;
  for (int i = 0; i < 20000; i++) {
    const double a = exp(200. * rand_r(&seed) / RAND_MAX - 100), b = i % 2 ? a * (0.3 + i * 1e-4) : 1e-7;
    const vec2 z = {cos(i), i % 3 ? sin(i) : 1e-12 * sin(i)};
    assert_near(log_ratio(a, b), (double)logl((long double)a / b), 1e-15 * fabs(log(a / b)) + 1e-18);
    assert_near(argument(z), atan2(z.y, z.x), 1e-15 * fabs(atan2(z.y, z.x)));
  }
}

/* Over e and f: of log|x − y|, 1 / (x − y), and t / (x − y) with t from 0 to 1 along f. */
typedef struct {
  long double logarithm;
  wide pole, ramp;
} integrals;

static void add_weighted(integrals *sum, long double weight, integrals part) {
  sum->logarithm += weight * part.logarithm;
  sum->pole += weight * part.pole;
  sum->ramp += weight * part.ramp;
}

/* Four Gauss points on [0, 1]. */
static long double gauss_point(int i) {
  return (1 + (i % 2 ? 1 : -1) * sqrtl((3 + (i < 2 ? -2 : 2) * sqrtl(1.2L)) / 7)) / 2;
}
static long double gauss_weight(int i) { return (18 + (i < 2 ? 1 : -1) * sqrtl(30)) / 72; }

static integrals means_over_trial(wide x, wide a, wide b) {
  const wide t = (x - a) / (b - a);
  if (cabsl(t) < 50) {
    const wide F = clogl((x - a) / (x - b));
    return (integrals){creall(t * F) + logl(cabsl(x - b)) - 1, F / (b - a), (t * F - 1) / (b - a)};
  }
  integrals sum = {0};
  for (int i = 0; i < 4; i++) {
    const wide z = x - a - gauss_point(i) * (b - a);
    add_weighted(&sum, gauss_weight(i), (integrals){logl(cabsl(z)), 1 / z, gauss_point(i) / z});
  }
  return sum;
}

/* Halves the test element from p to q towards the ends of the trial element, where alone the integrand is rough. */
static void integrate(wide p, wide q, wide a, wide b, int depth, integrals *sum) {
  const wide middle = (p + q) / 2;
  if (depth > 0 && 12 * cabsl(q - p) > fminl(cabsl(middle - a), cabsl(middle - b))) {
    integrate(p, middle, a, b, depth - 1, sum);
    integrate(middle, q, a, b, depth - 1, sum);
    return;
  }
  for (int i = 0; i < 4; i++)
    add_weighted(sum, gauss_weight(i) * cabsl(q - p) * cabsl(b - a),
                 means_over_trial(p + gauss_point(i) * (q - p), a, b));
}

static wide wide_of(vec2 p) { return p.x + p.y * (wide)I; }

/* The entries for the test element e and the trial element f, each relative to its own size. */
static void check_one_way(bem_element e, bem_element f) {
  const double length_e = distance(e.a, e.b), length_f = distance(f.a, f.b), radius = 7;
  const wide origin = wide_of(length_e < length_f ? e.a : f.a);
  const wide a = wide_of(f.a) - origin, b = wide_of(f.b) - origin, tangent = (b - a) / cabsl(b - a);
  integrals exact = {0};
  integrate(wide_of(e.a) - origin, wide_of(e.b) - origin, a, b, 42 + (int)fmax(0, log2(length_e / length_f)), &exact);

  const bem_element elements[] = {{f.a, f.b, 0, 1, 0, 1, false}, {e.a, e.b, 2, 3, 0, 1, false}};
  double V[2][2], B[4][2];
  assert_ok(bem_assemble(&(bem_curve){2, 4, elements, true, radius}, &ONE_THREAD, V[0], B[0], NULL));
  const double lengths = length_e * length_f, tolerance = 2e-11 * cabsl(exact.pole);
  assert_near(-2 * M_PI * V[0][1], exact.logarithm - lengths * log(radius), 1e-12 * lengths);
  assert_near(-2 * M_PI * B[0][1], cimagl(tangent * (exact.pole - exact.ramp)), tolerance);
  assert_near(-2 * M_PI * B[1][1], cimagl(tangent * exact.ramp), tolerance);
  const vec2 force = bem_mutual_force(&e, &f);
  assert_near(force.x, creall(exact.pole), tolerance);
  assert_near(force.y, -cimagl(exact.pole), tolerance);
}

static void check_pair(vec2 p, vec2 q, vec2 a, vec2 b) {
  check_one_way((bem_element){.a = p, .b = q}, (bem_element){.a = a, .b = b});
  check_one_way((bem_element){.a = a, .b = b}, (bem_element){.a = p, .b = q});
}

static void touching_pairs_match_quadrature(void **state) {
  (void)state;
  const double degrees[] = {0.01, 30, 90, 180, 270, 359.99}, lengths[] = {1, 0.3, 1e-8};
  for (int i = 0; i < 6; i++)
    for (int j = 0; j < 3; j++) {
      const double angle = degrees[i] * M_PI / 180;
      check_pair((vec2){0, 0}, scaled(lengths[j], (vec2){cos(angle), sin(angle)}), (vec2){1, 0}, (vec2){0, 0});
    }
}

static void close_pairs_match_quadrature(void **state) {
  (void)state;
  check_pair((vec2){0, 0}, (vec2){1, 0}, (vec2){1, 1e-9}, (vec2){0, 1e-9});
  check_pair((vec2){0, 0}, (vec2){1, 0}, (vec2){0.5, 1e-7}, (vec2){1.5, 1e-7});
  check_pair((vec2){0, 0}, (vec2){1, 0}, (vec2){0.3, 1e-8}, (vec2){0.3 + 1e-8, 2e-8});
  check_pair((vec2){0, 0}, (vec2){1, 0}, (vec2){-1e-6, -0.2}, (vec2){-1e-6, 0.3});
}

static void pairs_at_every_distance_scale_and_place_match_quadrature(void **state) {
  (void)state;
  const double scales[] = {1, 1e-9, 1e4, 1}, shifts[] = {0, 0, 0, 4e6};
  for (int i = 0; i < 400; i++) {
    const double scale = scales[i % 4], apart = 1.01 * pow(1.015, i), length = i % 4 == 3 || i % 3 ? 1 : 1e-8;
    const vec2 origin = {shifts[i % 4], -shifts[i % 4]}, h_e = scaled(scale / 2, (vec2){cos(i), sin(i)});
    const vec2 center = add(origin, scaled(scale * apart, (vec2){cos(2.3 * i), sin(2.3 * i)}));
    const vec2 h_f = scaled(scale * length / 2, (vec2){cos(5.1 * i), sin(5.1 * i)});
    check_pair(sub(center, h_e), add(center, h_e), sub(origin, h_f), add(origin, h_f));
  }
}

static void assemble(test_curve *c, int threads, double **V, double **B) {
  const size_t n = c->curve.element_count;
  *V = test_curve_noise(c, (int)(n * n), 1);
  *B = test_curve_noise(c, (int)n * c->curve.node_count, 2);
  assert_ok(bem_assemble(&c->curve, &(run_control){.threads = threads}, *V, *B, NULL));
}

/* A linear field is harmonic in a pocket, where V φ + (½ − K) w = 0, and inside a body, where that sum is w. */
static void check_green(test_curve *c, double size) {
  const int n = c->curve.element_count, m = c->curve.node_count;
  double *V, *B, *w, *phi;
  assemble(c, 1, &V, &B);
  test_curve_linear_field(c, c->nodes[0], (vec2){0.6 / size, -0.8 / size}, &w, &phi);
  for (int e = 0; e < n; e++) {
    const bem_element *element = &c->elements[e];
    const double length = distance(element->a, element->b), s = (element->s_a + element->s_b) / 2;
    double sum = 0, row_sum = 0;
    for (int f = 0; f < n; f++) sum += V[e + n * f] * phi[f];
    for (int j = 0; j < m; j++) sum += B[e + n * j] * w[j];
    for (int j = 0; j < m; j++) row_sum += B[e + n * j];
    assert_near(sum / length, c->curve.unbounded ? (1 - s) * w[element->from] + s * w[element->to] : 0, 1e-12);
    assert_near(row_sum / length, c->curve.unbounded, 1e-14);
    for (int f = 0; f < e; f++) assert_true(V[e + n * f] == V[f + n * e]);
  }
}

static void greens_formula_holds_outside_graded_and_touching_bodies(void **state) {
  (void)state;
  const double scales[] = {1, 1e-9, 1e4};
  for (int i = 0; i < 3; i++) {
    SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 5, i + 1);
    test_curve_add_polygon(&c, 6, (vec2[]){{0, 0}, {0, -1}, {1, -1}, {1, 1}, {-1, 1}, {-1, 0}}, 12, 10);
    test_curve_add_polygon(&c, 3, (vec2[]){{0, 0}, {-1, -0.9997}, {-1, -1}}, 7, 1);
    test_curve_move(&c, scales[i], (vec2){0, 0});
    check_green(&c, scales[i]);
  }
}

static void greens_formula_holds_far_from_the_origin(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 100, 1);
  test_curve_add_circle(&c, (vec2){4e6, -3e6}, 20, 130, false);
  check_green(&c, 20);
}

static void greens_formula_holds_in_a_pocket_with_an_island_and_lines(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(false, 1, 2);
  test_curve_add_polygon(&c, 4, (vec2[]){{-1, -1}, {-1, 1}, {1, 1}, {1, -1}}, 10, 3);
  test_curve_add_circle(&c, (vec2){0.3, 0}, 0.4, 30, false);
  test_curve_add_line(&c, (vec2){-1, -1}, (vec2){-0.5, 0}, 9, 2, true);
  test_curve_add_line(&c, (vec2){-0.5, 0.8}, (vec2){0.5, 0.7}, 9, 1, true);
  check_green(&c, 1);
}

/* On a circle of radius ρ, V has the eigenvalues ρ / 2k, and K is 0 but for K 1 = −½. */
static void a_circle_has_its_spectrum(void **state) {
  (void)state;
  enum { N = 400 };
  const double rho = 0.7, step = 2 * M_PI / N;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 3, 1);
  test_curve_add_circle(&c, (vec2){1, 2}, rho, N, false);
  double *V, *B;
  assemble(&c, 1, &V, &B);
  for (int k = 0; k < 4; k++) {
    double V_mode = 0, B_mode = 0;
    for (int f = 0; f < N; f++) {
      V_mode += V[N * f] * cos(k * f * step) / (rho * step);
      B_mode += B[N * f] * cos(k * (f - 0.5) * step) / (rho * step);
    }
    assert_near(V_mode, k ? rho / (2 * k) : rho * log(3 / rho), step * step / 5);
    assert_near(B_mode, k ? 0.5 : 1, step * step);
  }
}

static void threads_change_nothing(void **state) {
  (void)state;
  SCOPED(test_curve_free) test_curve c = test_curve_empty(true, 3, 1);
  test_curve_add_polygon(&c, 3, (vec2[]){{0, 0}, {1, 0}, {0, 1}}, 111, 2);
  double *V, *B, *threaded_V, *threaded_B;
  assemble(&c, 1, &V, &B);
  assemble(&c, 3, &threaded_V, &threaded_B);
  assert_memory_equal(V, threaded_V, sizeof(double[333][333]));
  assert_memory_equal(B, threaded_B, sizeof(double[333][333]));
  assert_ok(bem_assemble(&c.curve, &ONE_THREAD, threaded_V, NULL, NULL));
  assert_memory_equal(V, threaded_V, sizeof(double[333][333]));
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(logarithm_and_argument_are_good_to_rounding),
      cmocka_unit_test(touching_pairs_match_quadrature),
      cmocka_unit_test(close_pairs_match_quadrature),
      cmocka_unit_test(pairs_at_every_distance_scale_and_place_match_quadrature),
      cmocka_unit_test(greens_formula_holds_outside_graded_and_touching_bodies),
      cmocka_unit_test(greens_formula_holds_far_from_the_origin),
      cmocka_unit_test(greens_formula_holds_in_a_pocket_with_an_island_and_lines),
      cmocka_unit_test(a_circle_has_its_spectrum),
      cmocka_unit_test(threads_change_nothing),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
