/* Loads and step averages against closed forms, singular and discontinuous data included. */
#include <string.h>

#include "solver/fem/averages.h"
#include "solver/fem/graded_rule.h"
#include "tests/support/check.h"

typedef double formula(double x, double y);

static void formula_at(const void *context, const point_batch *points, double t, double *values) {
  (void)t;
  formula *const *f = context;
  for (int i = 0; i < points->count; i++) values[i] = (*f)(points->x[i], points->y[i]);
}

static fembem_error err;
static double load[4];

/* The loads of the unit square as two triangles, or of its lower side. */
static fembem_status integrate(formula *f, bool on_side) {
  static vec2 nodes[] = {{0, 0}, {1, 0}, {1, 1}, {0, 1}};
  static int triangles[][3] = {{1, 2, 0}, {3, 0, 2}};
  const fembem_mesh mesh = {.node_count = 4, .triangle_count = 2, .nodes = nodes, .triangles = triangles};
  const load_domain square = {.mesh = &mesh, .count = 2, .triangles = (int[]){0, 1}, .place = "here"};
  const load_domain side = {.count = 1, .segments = &(load_segment){nodes[0], nodes[1], 0, 1}};
  const space_function function = {.constant = 6, .at = f ? formula_at : NULL, .context = &f};
  const run_control control = {.threads = 2};
  SCRATCH(pool);
  load_rule *rule;
  memset(load, 0, sizeof load);
  TRY(load_rule_create(on_side ? &side : &square, &function, 1, &(double){0}, &control, &pool, &rule, &err));
  return load_rule_add(rule, 0, 1, &control, load, NULL, &err);
}

static double total(void) { return load[0] + load[1] + load[2] + load[3]; }

static void check_degree(const plain_rule *rule, int degree, bool triangle) {
  for (int m = 0; m <= degree; m++)
    for (int n = 0; n <= (triangle ? degree - m : 0); n++) {
      double sum = 0;
      for (int i = 0; i < rule->count; i++)
        sum += rule->points[i].weight * pow(rule->points[i].s, m) * pow(rule->points[i].t, n);
      assert_near(sum, triangle ? 2 * tgamma(m + 1) * tgamma(n + 1) / tgamma(m + n + 3) : 1.0 / (m + 1), 1e-15);
    }
}

static void plain_rules_have_their_degree(void **state) {
  (void)state;
  check_degree(&gauss_3, 5, false);
  check_degree(&gauss_6, 11, false);
  check_degree(&gauss_8, 15, false);
  check_degree(&interval_to_the_rim, 13, false);
  check_degree(&triangle_to_the_rim, 4, true);
  check_degree(&triangle_degree_4, 4, true);
  check_degree(&triangle_degree_6, 6, true);
}

static double product(double x, double y) { return x * y; }
static double inverse_radius(double x, double y) { return 1 / hypot(x, y); }
static double inverse_radius_at_centre(double x, double y) { return 1 / hypot(x - 0.5, y - 0.5); }
static double inverse_square(double x, double y) { return 1 / (x * x + y * y); }
static double corner_flux(double x, double y) { return pow(hypot(x - 1, y), -1.0 / 3); }
static double quarter_disc(double x, double y) { return hypot(x, y) < 0.7; }
static double spot(double x, double y) { return hypot(x, y) < 0.01; }
static double partly_undefined(double x, double y) { return sqrt(x - y); }

static void polynomials_are_exact(void **state) {
  (void)state;
  assert_ok(integrate(NULL, false));
  assert_true(load[0] == 2 && load[1] == 1);
  assert_ok(integrate(NULL, true));
  assert_true(load[0] == 3 && load[1] == 3);
  assert_ok(integrate(product, false));
  assert_near(load[1] + load[2], 1.0 / 6, 1e-15); /* these hats add up to x */
}

static void singular_points_are_graded_towards(void **state) {
  (void)state;
  assert_ok(integrate(inverse_radius, false));
  assert_near(total(), 2 * asinh(1), 2e-6);
  assert_ok(integrate(inverse_radius_at_centre, false));
  assert_near(total(), 4 * asinh(1), 4e-6);
  assert_ok(integrate(corner_flux, true));
  assert_near(load[0], 0.6, 1e-9);
  assert_near(load[1], 0.9, 1e-8);
}

static void a_jump_is_followed(void **state) {
  (void)state;
  assert_ok(integrate(quarter_disc, false));
  assert_near(total(), M_PI * 0.49 / 4, 1e-4);
  assert_ok(integrate(quarter_disc, true));
  assert_near(total(), 0.7, 1e-9);
}

static void a_jump_that_clips_a_corner_is_seen(void **state) {
  (void)state;
  assert_ok(integrate(spot, false));
  assert_near(total() / (M_PI * 1e-4 / 4), 1, 5e-4);
  assert_ok(integrate(spot, true));
  assert_near(total(), 0.01, 1e-3 / 4096); /* it falls within the rim of a cell of that length */
}

static void what_has_no_integral_is_refused(void **state) {
  (void)state;
  assert_int_equal(integrate(inverse_square, false), FEMBEM_NOT_FINITE);
  assert_non_null(strstr(err.message, "too fast"));
  assert_int_equal(integrate(partly_undefined, false), FEMBEM_NOT_FINITE);
  assert_string_equal(err.place, "here");
}

static double pole_on_a_side(double x, double y) { return (1 + y) / x; }
static double pole_aslant(double x, double y) { return 1 / (x + M_1_PI * y - M_LN2); }
static double pole_on_an_arc(double x, double y) { return 1 / fabs(hypot(x, y) - 0.7); }
static double weak_on_a_side(double x, double y) { return 2 * y / sqrt(x); }
static double logarithm_aslant(double x, double y) { return log(fabs(x + M_1_PI * y - M_LN2)); }
static double ripple(double x, double y) { return 1 + sin(3000 * x + y); }
static double steep_step(double x, double y) { return x + 0.3 * y < 0.6 ? 1e-12 : 1; }

static void a_pole_along_a_line_is_refused(void **state) {
  (void)state;
  formula *const poles[] = {pole_on_a_side, pole_aslant, pole_on_an_arc};
  for (int k = 0; k < 3; k++) {
    assert_int_equal(integrate(poles[k], false), FEMBEM_NOT_FINITE);
    assert_non_null(strstr(err.message, "too fast"));
  }
}

static void rough_lines_that_have_an_integral_are_kept(void **state) {
  (void)state;
  assert_ok(integrate(weak_on_a_side, false));
  assert_near(total(), 2, 1e-2);
  assert_ok(integrate(ripple, false));
  assert_near(total(), 1, 5e-2);
  assert_ok(integrate(steep_step, false));
  assert_near(total(), 0.55, 1e-4);
  assert_ok(integrate(logarithm_aslant, false));
}

static void power_at(const void *power, int count, const double *t, double *values) {
  for (int i = 0; i < count; i++) values[i] = pow(t[i], *(const double *)power);
}

static void switch_at(const void *when, int count, const double *t, double *values) {
  for (int i = 0; i < count; i++) values[i] = t[i] > *(const double *)when;
}

static void averages_of_powers_of_time(void **state) {
  (void)state;
  const double powers[] = {-0.5, -1.0 / 6, 0, 5.0 / 6, 1, 2}, tau = 0.05;
  const datum f = {0};
  step_rule rule;
  step_rule_for(&f, 0, tau, WEIGHT_PAPER, &rule);
  double average;
  for (const double *p = powers; p < powers + 6; p++) {
    const double wanted = pow(tau, *p) * (6 / (*p + 2) - 2 / (*p + 1));
    assert_ok(
        amplitude_average(&f, &(time_function){.at = power_at, .context = p}, 0, tau, WEIGHT_PAPER, &average, &err));
    assert_near(average, wanted, 1e-11 * pow(tau, *p));
    double sum = 0;
    for (int i = 0; i < rule.count; i++) sum += rule.weights[i] * pow(rule.times[i], *p);
    assert_near(sum, wanted, (*p == rint(*p) ? 1e-14 : 1e-5) * pow(tau, *p));
  }
  const time_function pole = {.at = power_at, .context = &(double){-1}};
  assert_int_equal(amplitude_average(&f, &pole, 0, tau, WEIGHT_ONE, &average, &err), FEMBEM_NOT_FINITE);
}

static void averages_across_a_jump(void **state) {
  (void)state;
  const double when = 1.003;
  const datum f = {.jump_count = 1, .jumps = &when};
  double average, sum = 0;
  assert_ok(
      amplitude_average(&f, &(time_function){.at = switch_at, .context = &when}, 1, 2, WEIGHT_ONE, &average, &err));
  assert_near(average, 0.997, 1e-15);
  step_rule rule;
  step_rule_for(&f, 1, 2, WEIGHT_ONE, &rule);
  for (int i = 0; i < rule.count; i++) sum += rule.weights[i] * (rule.times[i] > when);
  assert_near(sum, 0.997, 1e-15);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(plain_rules_have_their_degree),
      cmocka_unit_test(polynomials_are_exact),
      cmocka_unit_test(singular_points_are_graded_towards),
      cmocka_unit_test(a_jump_is_followed),
      cmocka_unit_test(a_jump_that_clips_a_corner_is_seen),
      cmocka_unit_test(what_has_no_integral_is_refused),
      cmocka_unit_test(a_pole_along_a_line_is_refused),
      cmocka_unit_test(rough_lines_that_have_an_integral_are_kept),
      cmocka_unit_test(averages_of_powers_of_time),
      cmocka_unit_test(averages_across_a_jump),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
