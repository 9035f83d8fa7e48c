/* The public interface refuses each bad argument by name. */
#include <limits.h>

#include "tests/support/check.h"
#include "tests/support/unit_square.h"

static fembem_error err;

#define assert_fails(call, status, where)                                                                              \
  do {                                                                                                                 \
    err = (fembem_error){0};                                                                                           \
    assert_int_equal(call, status);                                                                                    \
    assert_string_equal(err.place, where);                                                                             \
    assert_true(err.message[0]);                                                                                       \
  } while (0)
#define assert_refused(call, where) assert_fails(call, FEMBEM_INVALID, where)

static double not_a_number(const fembem_point *p, void *context) {
  (void)p, (void)context;
  return NAN;
}

static void bad_meshes_are_refused(void **state) {
  (void)state;
  const double xy[] = {0, 0, 1, 0, 0, 1, 1, 1};
  const int two[] = {0, 1, 2, 1, 3, 2}, twice[] = {0, 1, 1, 0};
  fembem_mesh *mesh = (fembem_mesh *)&err;
  assert_refused(fembem_mesh_create(4, xy, 2, two, NULL, 0, NULL, NULL, NULL, &err), "out");
  assert_refused(fembem_mesh_create(4, NULL, 2, two, NULL, 0, NULL, NULL, &mesh, &err), "nodes");
  assert_null(mesh);
  assert_refused(fembem_mesh_create(-1, xy, 2, two, NULL, 0, NULL, NULL, &mesh, &err), "nodes");
  assert_fails(fembem_mesh_create(INT_MAX, xy, 2, two, NULL, 0, NULL, NULL, &mesh, &err), FEMBEM_LIMIT, "nodes");
  assert_refused(fembem_mesh_create(1, (double[]){0, NAN}, 0, NULL, NULL, 0, NULL, NULL, &mesh, &err), "nodes");
  assert_refused(fembem_mesh_create(4, xy, 2, NULL, NULL, 0, NULL, NULL, &mesh, &err), "triangles");
  assert_refused(fembem_mesh_create(3, xy, 2, two, NULL, 0, NULL, NULL, &mesh, &err), "mesh/triangles/1");
  assert_refused(fembem_mesh_create(0, NULL, 0, NULL, NULL, 0, NULL, NULL, &mesh, &err), "mesh");
  assert_refused(fembem_mesh_create(4, xy, 1, two + 3, NULL, 0, NULL, NULL, &mesh, &err), "nodes");
  assert_string_equal(err.message, "node 0 is in no triangle and no edge");
  assert_refused(fembem_mesh_create(4, xy, 2, two, (int[]){0, -1}, 0, NULL, NULL, &mesh, &err), "regions");
  assert_refused(fembem_mesh_create(4, xy, 2, two, (int[]){0, INT_MAX}, 0, NULL, NULL, &mesh, &err), "regions");
  assert_refused(fembem_mesh_create(4, xy, 2, two, NULL, 1, NULL, NULL, &mesh, &err), "edges");
  assert_refused(fembem_mesh_create(4, xy, 2, two, NULL, 1, (int[]){0, 4}, NULL, &mesh, &err), "edges");
  assert_refused(fembem_mesh_create(4, xy, 2, two, NULL, 1, twice, (int[]){1}, &mesh, &err), "boundaries");
  assert_refused(fembem_mesh_create(4, xy, 2, two, NULL, 2, twice, (int[]){0, 1}, &mesh, &err), "edges");
  assert_null(mesh);
}

static void bad_data_are_refused(void **state) {
  (void)state;
  SQUARE(square, 1);
  fembem_problem *p = square.problem;
  assert_refused(fembem_problem_set_constant(NULL, FEMBEM_SOURCE, 0, 1, &err), "problem");
  assert_refused(fembem_problem_set_constant(p, (fembem_datum)13, 0, 1, &err), "what");
  assert_refused(fembem_problem_set_constant(p, FEMBEM_SOURCE, 2, 1, &err), "where");
  assert_refused(fembem_problem_set_constant(p, FEMBEM_VALUE, 1, 1, &err), "where");
  assert_refused(fembem_problem_set_constant(p, FEMBEM_JUMP, -1, 1, &err), "where");
  assert_refused(fembem_problem_set_constant(p, FEMBEM_SOURCE, 0, INFINITY, &err), "value");
  assert_refused(fembem_problem_set_constant(p, FEMBEM_DIFFUSION, 0, 0, &err), "value");
  assert_refused(fembem_problem_set_constant(p, FEMBEM_CAPACITY, 0, -1, &err), "value");
  assert_refused(fembem_problem_set_function(p, FEMBEM_SOURCE, 0, NULL, NULL, &err), "function");
  assert_refused(fembem_problem_set_function(p, FEMBEM_FLOATING, 0, not_a_number, NULL, &err), "function");
  assert_refused(fembem_problem_add_term(p, FEMBEM_APPLIED_X, 0, not_a_number, NULL, NULL, &err), "shape");
  assert_refused(fembem_problem_add_term(p, FEMBEM_CAPACITY, 0, NULL, NULL, NULL, &err), "what");
}

static void bad_settings_are_refused(void **state) {
  (void)state;
  SQUARE(square, 0);
  fembem_problem *p = square.problem, *other;
  assert_refused(fembem_problem_create(NULL, &other, &err), "mesh");
  assert_refused(fembem_problem_create(square.mesh, NULL, &err), "out");
  assert_refused(fembem_problem_set_option(p, (fembem_option)6, 0, &err), "option");
  assert_refused(fembem_problem_set_option(p, FEMBEM_SCHEME, 4, &err), "FEMBEM_SCHEME");
  assert_refused(fembem_problem_set_option(p, FEMBEM_THREADS, 0, &err), "FEMBEM_THREADS");
  assert_refused(fembem_problem_set_exterior(p, (fembem_outside)3, 1, FEMBEM_FAR_FIELD_LOG, 0, &err), "outside");
  assert_refused(fembem_problem_set_exterior(p, FEMBEM_OUTSIDE_AUTO, 1, (fembem_far_field)2, 0, &err), "far_field");
  assert_refused(fembem_problem_set_exterior(p, FEMBEM_OUTSIDE_AUTO, NAN, FEMBEM_FAR_FIELD_LOG, 0, &err), "diffusion");
  assert_refused(fembem_problem_set_exterior(p, FEMBEM_OUTSIDE_AUTO, 1, FEMBEM_FAR_FIELD_LOG, -1, &err), "radius");
  assert_refused(fembem_problem_set_times(p, 1, NULL, &err), "times");
  assert_refused(fembem_problem_set_times(p, 1, (double[]){1, 2}, &err), "times");
  assert_refused(fembem_problem_set_times(p, 2, (double[]){0, 1, 1}, &err), "times");
  assert_refused(fembem_problem_set_jump_times(p, 1, (double[]){NAN}, &err), "times");
  assert_refused(fembem_problem_set_probes(p, 1, (double[]){0, INFINITY}, &err), "points");
  assert_ok(fembem_solve(p, NULL, NULL, NULL, NULL, NULL));
}

static void problems_without_an_answer_are_refused(void **state) {
  (void)state;
  SQUARE(square, 1);
  fembem_problem *p = square.problem;
  fembem_result *result;
  assert_refused(fembem_solve(NULL, NULL, NULL, NULL, &result, &err), "problem");
  assert_refused(fembem_solve(p, NULL, NULL, NULL, &result, &err), "boundary 0");
  assert_ok(fembem_problem_set_constant(p, FEMBEM_FLUX, 0, 1, NULL));
  assert_refused(fembem_solve(p, NULL, NULL, NULL, &result, &err), "boundary 0"); /* it faces free space */
  assert_ok(fembem_problem_set_exterior(p, FEMBEM_OUTSIDE_NONE, 1, FEMBEM_FAR_FIELD_LOG, 0, NULL));
  assert_int_equal(fembem_solve(p, NULL, NULL, NULL, &result, &err), FEMBEM_NOT_UNIQUE);
  assert_ok(fembem_problem_set_constant(p, FEMBEM_VALUE, 0, 1, NULL));
  assert_ok(fembem_problem_set_exterior(p, FEMBEM_OUTSIDE_AUTO, 1, FEMBEM_FAR_FIELD_LOG, 0.1, NULL));
  assert_refused(fembem_solve(p, NULL, NULL, NULL, &result, &err), "radius");
  assert_ok(fembem_problem_set_exterior(p, FEMBEM_OUTSIDE_AUTO, 1, FEMBEM_FAR_FIELD_LOG, 0, NULL));
  assert_ok(fembem_problem_set_function(p, FEMBEM_SOURCE, 1, not_a_number, NULL, NULL));
  assert_fails(fembem_solve(p, NULL, NULL, NULL, &result, &err), FEMBEM_NOT_FINITE, "FEMBEM_SOURCE of region 1");
  assert_null(result);
}

static bool sample_badly(const fembem_step *step, void *context) {
  double value;
  assert_refused(fembem_step_sample(step, 1, NULL, &value, NULL, &err), "points");
  assert_refused(fembem_step_sample(step, 1, (double[]){0, 0}, NULL, NULL, &err), "values");
  assert_ok(fembem_step_sample(step, 0, NULL, NULL, NULL, &err));
  return *(bool *)context = true;
}

static void bad_questions_are_refused(void **state) {
  (void)state;
  SQUARE(square, 0);
  fembem_result *result;
  const double *series;
  bool observed = false;
  assert_ok(fembem_solve(square.problem, sample_badly, NULL, &observed, &result, NULL));
  assert_true(observed);
  assert_refused(fembem_result_series(NULL, FEMBEM_EXTERIOR_FLUX, 0, &series, &err), "result");
  assert_refused(fembem_result_series(result, (fembem_series)6, 0, &series, &err), "what");
  assert_refused(fembem_result_series(result, FEMBEM_PROBE_VALUE, 0, &series, &err), "which");
  assert_refused(fembem_result_series(result, FEMBEM_EXTERIOR_FLUX, 0, NULL, &err), "out");
  assert_refused(fembem_step_sample(NULL, 0, NULL, NULL, NULL, &err), "step");
  assert_null(fembem_result_warning(result, -1));
  assert_null(fembem_step_values(NULL));
  fembem_result_free(result);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(bad_meshes_are_refused),    cmocka_unit_test(bad_data_are_refused),
      cmocka_unit_test(bad_settings_are_refused),  cmocka_unit_test(problems_without_an_answer_are_refused),
      cmocka_unit_test(bad_questions_are_refused),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
