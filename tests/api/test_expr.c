/* Formulas against the C library, difference quotients and their own unsplit values. */
#include <stdio.h>
#include <stdlib.h>

#include "api/base/sink.h"
#include "api/expr/algebra.h"
#include "solver/base/numbers.h"
#include "solver/problem/evaluate.h"
#include "tests/support/check.h"

static expr_scope *scope;
static fembem_error err;

static int open_scope(void **state) {
  (void)state;
  return expr_scope_create(1, &scope, &err);
}

static int close_scope(void **state) {
  (void)state;
  expr_scope_free(scope);
  return 0;
}

static const expr *parsed(const char *text) {
  const expr *e;
  if (expr_parse(scope, text, EXPR_ANY, &e, &err) != FEMBEM_OK) fail_msg("%.80s: %s", text, err.message);
  return e;
}

static double value_at(const expr *e, double x, double y, double t) {
  space_function f;
  double value;
  assert_int_equal(expr_function(scope, e, 1, "", &f, &err), FEMBEM_OK);
  space_function_values(&f, &(point_batch){.count = 1, .x = &x, .y = &y}, t, &value);
  return value;
}

static double datum_at(const datum *f, double x, double y, double t) {
  return datum_value(f, &(point_batch){.count = 1, .x = &x, .y = &y}, t);
}

static datum datum_of(const char *text, double end) {
  datum f;
  if (expr_datum(scope, parsed(text), 1, end, "", &f, &err) != FEMBEM_OK) fail_msg("%s: %s", text, err.message);
  return f;
}

static void expect_close(const char *what, double got, double wanted, double tolerance) {
  if (!(fabs(got - wanted) <= tolerance * (1 + fabs(wanted)))) fail_msg("%s: %.17g is not %.17g", what, got, wanted);
}

static void expect_refusal(const char *text, unsigned allowed, const char *mention) {
  const expr *e;
  assert_int_equal(expr_parse(scope, text, allowed, &e, &err), FEMBEM_INVALID);
  if (!strstr(err.message, mention)) fail_msg("%.80s: \"%s\" lacks \"%s\"", text, err.message, mention);
}

static void constants_fold_by_the_usual_precedence(void **state) {
  (void)state;
  const struct {
    const char *text;
    double value;
  } cases[] = {{"-3^2", -9},
               {"2^3^2", 512},
               {"2**-1", 0.5},
               {"1 - 2 - 3", -4},
               {"8/4/2", 1},
               {"1 + 2*3 < 8", 1},
               {"1 || 0 && 0", 1},
               {"!0 + 1", 2},
               {"0 ? 1 : 0 ? 2 : 3", 3},
               {"2 != 2", 0},
               {"3 && 4", 1},
               {".5e1", 5},
               {"mod(-1, 3)", 2},
               {"mod(0.3, 0.1)", 0},
               {"max(1, 5, 3)", 5},
               {"sign(-2)*floor(-1.5)", 2},
               {"atan2(1, 0)", M_PI / 2},
               {"1/sqrt(eps0*mu0)", 299792458},
               {"0 && log(-1)", 0}};
  for (int i = 0; i < COUNT_OF(cases); i++)
    expect_close(cases[i].text, expr_constant(parsed(cases[i].text)), cases[i].value, 1e-13);
}

static void a_nan_is_not_lost_in_a_comparison(void **state) {
  (void)state;
  const char *const cases[] = {"sqrt(x) < 1 ? 1 : 2", "max(sqrt(x), 0)", "min(0, sqrt(x))", "sign(log(x))", "!log(x)"};
  for (int i = 0; i < COUNT_OF(cases); i++) assert_true(isnan(value_at(parsed(cases[i]), -1, 0, 0)));
  assert_true(value_at(parsed("x > 0 ? log(x) : 7"), -1, 0, 0) == 7);
}

static void theta_runs_from_zero_to_two_pi(void **state) {
  (void)state;
  assert_true(value_at(parsed("theta"), 1, -0.0, 0) == 0);
  assert_true(value_at(parsed("theta"), -1, -0.0, 0) == M_PI);
  assert_true(value_at(parsed("theta"), 1, -1e-300, 0) < 2 * M_PI);
  expect_close("theta", value_at(parsed("theta"), 0, -1, 0), 1.5 * M_PI, 1e-15);
}

static void arrays_agree_with_the_c_library(void **state) {
  (void)state;
  enum { N = 301 };
  double x[N], y[N], values[N];
  for (int i = 0; i < N; i++) x[i] = y[N - 1 - i] = 0.1 + 0.01 * i;
  space_function f;
  assert_int_equal(expr_function(scope, parsed("sin(x*t)*exp(-y) + x^y*cos(t) - log(r) + nx"), 3, "", &f, &err), 0);
  space_function_values(&f, &(point_batch){N, x, y, y, x}, 0.7, values);
  for (int i = 0; i < N; i++) {
    const double wanted = sin(x[i] * 0.7) * exp(-y[i]) + pow(x[i], y[i]) * cos(0.7) - log(hypot(x[i], y[i])) + y[i];
    expect_close("value", values[i], 3 * wanted, 1e-14);
  }
}

static void text_is_in_the_unit_and_derivatives_are_per_metre(void **state) {
  expr_scope_free(scope);
  assert_int_equal(expr_scope_create(1e-3, &scope, &err), FEMBEM_OK);
  (void)state;
  expect_close("r", value_at(parsed("r + x"), 0.003, 0.004, 0), 8, 1e-15);
  expect_close("slope", expr_constant(expr_derivative(scope, parsed("2*x"), OP_X)), 2000, 1e-15);
}

static void faults_name_their_cause(void **state) {
  (void)state;
  assert_int_equal(expr_define_text(scope, "omega", "2*t", &err), FEMBEM_OK);
  const char *const cases[][2] = {{"sin(2*t", "character 8"},
                                  {"omgea*t", "did you mean \"omega\""},
                                  {"ln(x)", "\"log\""},
                                  {"sqr(x)", "\"sqrt\""},
                                  {"2x", "\"*\""},
                                  {"omega(1)", "\"*\""},
                                  {"0 < x < 1", "do not chain"},
                                  {"x = 1", "\"==\""},
                                  {"1,5", "point"},
                                  {" ", "empty"},
                                  {"atan2(1)", "two arguments"},
                                  {"sin", "brackets"},
                                  {"1e999", "too large"},
                                  {"2*π", "\"π\""},
                                  {"t ? 1", "\":\""},
                                  {"0x10", "x10"},
                                  {"1 +", "ends"}};
  for (int i = 0; i < COUNT_OF(cases); i++) expect_refusal(cases[i][0], EXPR_ANY, cases[i][1]);
  expect_refusal("1 + omega", EXPR_SPACE, "time, as it would through \"omega\"");
  expect_refusal("nx", EXPR_SPACE | EXPR_TIME, "normal");
  const char *const bad_names[] = {"t", "r", "sin", "pi", "2a", "a b", " a", ""};
  for (int i = 0; i < COUNT_OF(bad_names); i++)
    assert_int_equal(expr_define_text(scope, bad_names[i], "1", &err), FEMBEM_INVALID);
}

static void a_circle_of_parameters_is_named_once(void **state) {
  (void)state;
  const char *const texts[][2] = {{"user", "a + 1"}, {"a", "2*b"}, {"b", "c + fine"}, {"c", "a"}, {"fine", "3"}};
  for (int i = 0; i < COUNT_OF(texts); i++)
    assert_int_equal(expr_define_text(scope, texts[i][0], texts[i][1], &err), 0);
  int own_faults = 0;
  const expr *e;
  for (int i = 0; i + 1 < COUNT_OF(texts); i++) {
    assert_int_equal(expr_parameter(scope, texts[i][0], &e, &err), FEMBEM_INVALID);
    assert_non_null(strstr(err.message, "a ← c ← b ← a"));
    own_faults += !expr_fault_is_inherited(scope);
  }
  assert_int_equal(own_faults, 1);
  assert_true(expr_constant(parsed("fine")) == 3);
}

static void nesting_is_limited_and_length_is_not(void **state) {
  (void)state;
  for (int depth = EXPR_MOST_DEPTH; depth <= EXPR_MOST_DEPTH + 1; depth++) {
    SCOPED(sink_free) sink text = {0};
    for (int i = 0; i <= 2 * depth; i++) sink_text(&text, i < depth ? "abs(" : i == depth ? "x" : ")");
    if (depth > EXPR_MOST_DEPTH)
      expect_refusal(sink_string(&text), EXPR_ANY, "1000 deep");
    else
      assert_true(value_at(parsed(sink_string(&text)), -2, 0, 0) == 2);
  }
  SCOPED(sink_free) sink sum = {0};
  for (int k = 1; k <= 40000; k++) sink_printf(&sum, "+%d*x", k);
  assert_true(expr_constant(expr_derivative(scope, parsed(sink_string(&sum)), OP_X)) == 40000.0 * 40001 / 2);
}

/* Written out, the last parameter would have 2^20000 terms. */
static void parameters_that_use_each_other_are_shared(void **state) {
  (void)state;
  enum { CHAIN = 20000 };
  char name[32], text[64];
  for (int k = CHAIN; k >= 0; k--) {
    snprintf(name, sizeof name, "p%d", k);
    snprintf(text, sizeof text, "(p%d + p%d)/2", k - 1, k - 1);
    assert_int_equal(expr_define_text(scope, name, k ? text : "x*x*t", &err), FEMBEM_OK);
  }
  const datum f = datum_of("p20000", 1);
  assert_true(datum_at(&f, 3, 0, 2) == 18);
  assert_true(value_at(expr_derivative(scope, parsed("p20000"), OP_X), 3, 0, 2) == 12);
}

static void derivatives_agree_with_difference_quotients(void **state) {
  (void)state;
  const char *const cases[] = {"sin(x*t)*cos(y)/tan(x + t)",
                               "asin(x*y) + acos(x*t)*atan(y*t)",
                               "atan2(x*t, y - 1)",
                               "sinh(x*y)*cosh(t) + tanh(x - t)",
                               "exp(x*y)*log(x + t) + log10(y*t)",
                               "sqrt(x + y*t)*abs(x - 1)",
                               "x^y^t + 2^x",
                               "r^(2/3)*sin(2*theta/3)*t^(5/6)",
                               "min(x, y*t) + max(x*x, t)",
                               "mod(7*x + t, y) + floor(x) - sign(y)",
                               "erf(x*y - t) + j0(x*t) + j1(y + t)",
                               "x < y ? x^3*t : -y",
                               "-(x - t)^-3"};
  const double x = 0.31, y = 0.57, t = 0.83, h = 1e-6;
  for (int i = 0; i < COUNT_OF(cases); i++)
    for (operation by = OP_X; by <= OP_T; by++) {
      const expr *e = parsed(cases[i]);
      const double dx = h * (by == OP_X), dy = h * (by == OP_Y), dt = h * (by == OP_T);
      const double quotient = (value_at(e, x + dx, y + dy, t + dt) - value_at(e, x - dx, y - dy, t - dt)) / (2 * h);
      expect_close(cases[i], value_at(expr_derivative(scope, e, by), x, y, t), quotient, 1e-8);
    }
  assert_true(value_at(expr_derivative(scope, parsed("exp(-50*r^2)"), OP_X), 0, 0, 0) == 0);
}

static void splitting_keeps_the_value(void **state) {
  (void)state;
  const struct {
    const char *text;
    int terms;
    bool general;
  } cases[] = {{"0", 0, false},
               {"t*x + t*y", 1, false},
               {"x*t + x*sin(t)", 1, false},
               {"(x + t)^2", 3, false},
               {"sin(3*x + 2*y - 4*t)", 2, false},
               {"cos(t - x)/(y*(1 + t))", 2, false},
               {"exp(-t - r^2)", 1, false},
               {"exp(1000*(x - t))", 0, true},
               {"t < 0.5 ? x : y", 2, false},
               {"x < 0.5 ? t : sin(x*t)", 1, true},
               {"x - sqrt(x + t)", 1, true},
               {"x < t ? 1 : 0", 0, true},
               {"(x + y*t + sin(t)*r + t^3*exp(x))^8", 0, true}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    const datum f = datum_of(cases[i].text, 1);
    if (f.term_count != cases[i].terms || !!f.general.at != cases[i].general)
      fail_msg("%s has %d terms", cases[i].text, f.term_count);
    for (int k = 0; k < 4; k++) {
      const double x = k % 2 ? 0.3 : 0.8, t = k / 2 ? 0.25 : 0.75;
      expect_close(cases[i].text, datum_at(&f, x, 0.4, t), value_at(parsed(cases[i].text), x, 0.4, t), 1e-14);
    }
  }
  const datum constant = datum_of("2*3", 1), of_time = datum_of("1 + t", 1);
  assert_true(!constant.terms[0].shape.at && constant.terms[0].shape.constant == 6 && !constant.terms[0].amplitude.at);
  assert_true(of_time.term_count == 1 && !of_time.terms[0].shape.at);
}

static void jumps_are_found_and_kinks_are_told_apart(void **state) {
  (void)state;
  const struct {
    const char *text;
    int count;
    double first, last;
  } cases[] = {{"t < 0.5 ? -1 : 1", 1, 0.5, 0.5},
               {"t <= 0.3 ? x : 1", 1, 0.3, 0.3},
               {"t > 0", 1, 0, 0},
               {"floor(4*t)", 4, 0.25, 1},
               {"mod(t, 0.1) < 0.03", 20, 0.03, 1},
               {"abs(t - 0.5) < 1e-9", 2, 0.5 - 1e-9, 0.5 + 1e-9},
               {"sign(cos(2000*pi*t))", 2000, 0.00025, 0.99975},
               {"t^2 > 0.5", 1, M_SQRT1_2, M_SQRT1_2},
               {"sin(x*(t < 0.7))", 1, 0.7, 0.7},
               {"t < 0.5 ? t : 0.5", 0, 0, 0},
               {"abs(mod(t, 0.2) - 0.1)", 0, 0, 0},
               {"t < 2", 0, 0, 0},
               {"t == 0.5", 0, 0, 0},
               {"max(0, sin(20*t))", 0, 0, 0}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    const datum f = datum_of(cases[i].text, 1);
    if (f.jump_count != cases[i].count) fail_msg("%s has %d jumps", cases[i].text, f.jump_count);
    if (f.jump_count == 0) continue;
    expect_close(cases[i].text, f.jumps[0], cases[i].first, 2e-16);
    expect_close(cases[i].text, f.jumps[f.jump_count - 1], cases[i].last, 2e-16);
  }
  const datum ramp = datum_of("min(t, 0.3)", 1);
  assert_true(ramp.terms[0].amplitude.kink_count == 1 && ramp.terms[0].amplitude.kinks[0] == 0.3);
  datum endless;
  assert_int_equal(expr_datum(scope, parsed("floor(1e12*t)"), 1, 1, "", &endless, &err), FEMBEM_LIMIT);
}

static void a_waveform_is_linear_between_its_points(void **state) {
  (void)state;
  const expr *e;
  datum f;
  assert_int_equal(expr_table(scope, 4, (double[]){1, 2, 2, 4}, (double[]){5, 7, 0, 1}, &e, &err), FEMBEM_OK);
  assert_int_equal(expr_datum(scope, e, 2, 5, "", &f, &err), FEMBEM_OK);
  const double samples[][2] = {{0, 10}, {1.5, 12}, {2, 0}, {3, 1}, {9, 2}};
  for (int i = 0; i < COUNT_OF(samples); i++) assert_true(datum_at(&f, 0, 0, samples[i][0]) == samples[i][1]);
  assert_true(f.jump_count == 1 && f.jumps[0] == 2 && f.terms[0].amplitude.kink_count == 2);
  assert_true(value_at(expr_derivative(scope, e, OP_T), 0, 0, 3) == 0.5);
  assert_int_equal(expr_table(scope, 2, (double[]){1, 0}, (double[]){0, 0}, &e, &err), FEMBEM_INVALID);
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, open_scope, close_scope)

static double uniform(unsigned *seed) { return (double)rand_r(seed) / RAND_MAX; }

static interval random_interval(unsigned *seed) {
  const double low = rint(64 * uniform(seed) - 32) / 8;
  return (interval){low, low + (uniform(seed) < 0.1 ? 0 : 8 * pow(uniform(seed), 4))};
}

static void expect_bounds(const char *text) {
  space_function f;
  assert_ok(expr_function(scope, parsed(text), 1, "", &f, &err));
  unsigned seed = 1;
  for (int trial = 0; trial < 400; trial++) {
    const interval x = random_interval(&seed), y = random_interval(&seed), range = f.bounds(f.context, x, y, 0.7);
    for (int k = 0; k < 25; k++) {
      const double px = x.low + (x.high - x.low) * (k % 5) / 4, py = y.low + (y.high - y.low) * floor(k / 5.0) / 4;
      const double value = value_at(parsed(text), px, py, 0.7), slack = 1e-12 * (1 + fabs(value));
      if (isfinite(value) && (value < range.low - slack || value > range.high + slack))
        fail_msg("%s at (%g, %g): %g is outside [%g, %g]", text, px, py, value, range.low, range.high);
    }
  }
  const interval tight = f.bounds(f.context, (interval){0.3, 0.3 + 1e-9}, (interval){0.8, 0.8 + 1e-9}, 0.7);
  expect_close(text, tight.high, tight.low, 1e-7);
}

static void bounds_hold_every_value_and_shrink_to_it(void **state) {
  (void)state;
  const char *const texts[] = {
      "x + y",     "x - y*t",   "x*y",       "x*x",       "x/y",         "-x",      "x^y",     "x^2",
      "x^3",       "x^-2",      "x^-7",      "x^0.3",     "x^-1.7",      "2^x",     "r",       "theta",
      "x < y",     "x >= y",    "x == y",    "x != y",    "!x",          "x && y",  "x || y",  "x < 0 ? y : 3",
      "sin(3*x)",  "cos(x*y)",  "tan(x)",    "asin(x)",   "acos(x)",     "atan(x)", "sinh(x)", "atan2(y, x)",
      "cosh(x)",   "tanh(x)",   "exp(x)",    "log(x)",    "log10(x)",    "sqrt(x)", "abs(x)",  "sign(x)",
      "min(x, y)", "max(x, y)", "floor(x)",  "mod(x, y)", "mod(x, 0.7)", "erf(x)",  "j0(5*x)", "j1(5*x)",
      "exp(-1/x)", "x*log(y)",  "1/x - 1/y", "sin(1/x)"};
  for (int k = 0; k < COUNT_OF(texts); k++) expect_bounds(texts[k]);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      TEST(constants_fold_by_the_usual_precedence),
      TEST(bounds_hold_every_value_and_shrink_to_it),
      TEST(a_nan_is_not_lost_in_a_comparison),
      TEST(theta_runs_from_zero_to_two_pi),
      TEST(arrays_agree_with_the_c_library),
      TEST(text_is_in_the_unit_and_derivatives_are_per_metre),
      TEST(faults_name_their_cause),
      TEST(a_circle_of_parameters_is_named_once),
      TEST(nesting_is_limited_and_length_is_not),
      TEST(parameters_that_use_each_other_are_shared),
      TEST(derivatives_agree_with_difference_quotients),
      TEST(splitting_keeps_the_value),
      TEST(jumps_are_found_and_kinks_are_told_apart),
      TEST(a_waveform_is_linear_between_its_points),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
