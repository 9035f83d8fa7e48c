/* The public interface against closed forms. */
#include "tests/support/check.h"
#include "tests/support/unit_square.h"

enum { STEPS = 4 };
static const double times[STEPS + 1] = {0, 0.25, 0.5, 0.75, 1};

static void set(fembem_problem *problem, fembem_datum what, int where, double value) {
  assert_ok(fembem_problem_set_constant(problem, what, where, value, NULL));
}

static void close_off(fembem_problem *problem) {
  assert_ok(fembem_problem_set_exterior(problem, FEMBEM_OUTSIDE_NONE, 1, FEMBEM_FAR_FIELD_LOG, 0, NULL));
}

/* Solves, and gives one number of a series. */
static double answer(const fembem_problem *problem, fembem_series what, int which, int entry) {
  fembem_result *result;
  fembem_error err;
  const double *series;
  if (fembem_solve(problem, NULL, NULL, NULL, &result, &err) != FEMBEM_OK) fail_msg("%s", err.message);
  assert_ok(fembem_result_series(result, what, which, &series, NULL));
  const double value = series[entry];
  fembem_result_free(result);
  return value;
}

/* The halves have the resistances 1/2 and 1/6 in series. */
static void each_condition_drives_two_layers(void **state) {
  (void)state;
  SQUARE(square, 2);
  fembem_problem *p = square.problem;
  close_off(p);
  set(p, FEMBEM_DIFFUSION, SQUARE_RIGHT, 3);
  set(p, FEMBEM_VALUE, SQUARE_LEFT, 0);
  assert_ok(fembem_problem_set_probes(p, 2, (double[]){0.25, 0.3, 0.75, 0.3}, NULL));

  set(p, FEMBEM_VALUE, SQUARE_RIGHT, 2);
  assert_near(answer(p, FEMBEM_BOUNDARY_FLUX, SQUARE_RIGHT, 0), 3, 1e-12);
  assert_near(answer(p, FEMBEM_BOUNDARY_FLUX, SQUARE_LEFT, 0), -3, 1e-12);
  assert_near(answer(p, FEMBEM_PROBE_VALUE, 0, 0), 0.75, 1e-12);
  assert_near(answer(p, FEMBEM_PROBE_GRADIENT, 1, 0), 1, 1e-12);
  set(p, FEMBEM_FLUX, SQUARE_RIGHT, 6);
  assert_near(answer(p, FEMBEM_BOUNDARY_MEAN, SQUARE_RIGHT, 0), 4, 1e-12);
  set(p, FEMBEM_FLOATING, SQUARE_RIGHT, 9);
  assert_near(answer(p, FEMBEM_BOUNDARY_MEAN, SQUARE_RIGHT, 0), 6, 1e-12);
  set(p, FEMBEM_AMBIENT, SQUARE_RIGHT, 5);
  set(p, FEMBEM_TRANSFER, SQUARE_RIGHT, 3);
  assert_near(answer(p, FEMBEM_BOUNDARY_FLUX, SQUARE_RIGHT, 0), 5, 1e-12);
}

/* u = (1 + t)(x + 2y) and u_e = 0, so that g = u and h = ∂n u. The discrete solution is exact. */
static double plane(const fembem_point *p, void *context) {
  (void)context;
  return p->x + 2 * p->y;
}

static double plane_flux(const fembem_point *p, void *context) {
  (void)context;
  return p->nx + 2 * p->ny;
}

static double growth(double t, void *context) {
  (void)context;
  return 1 + t;
}

static double growing(const fembem_point *p, void *context) {
  fembem_function *const *shape = context;
  return growth(p->t, NULL) * (*shape)(p, NULL);
}

typedef struct {
  const unit_square *square;
  int seen;
} plane_watch;

static bool compare_with_plane(const fembem_step *step, void *context) {
  plane_watch *watch = context;
  const double t = fembem_step_time(step), *u = fembem_step_values(step), *xy = watch->square->nodes;
  assert_int_equal(fembem_step_index(step), watch->seen);
  assert_near(t, times[watch->seen++], 0);
  for (int i = 0; i < SQUARE_NODES; i++) assert_near(u[i], (1 + t) * (xy[2 * i] + 2 * xy[2 * i + 1]), 1e-7);
  double values[2], gradients[4];
  assert_ok(fembem_step_sample(step, 2, (double[]){0.3, 0.4, 3, 1}, values, gradients, NULL));
  assert_near(values[0], 1.1 * (1 + t), 1e-7);
  assert_near(gradients[1], 2 * (1 + t), 1e-6);
  assert_near(values[1], 0, 1e-7);
  assert_near(gradients[2], 0, 1e-7);
  return true;
}

static void observe_plane(const unit_square *square) {
  fembem_problem *p = square->problem;
  assert_ok(fembem_problem_set_times(p, STEPS, times, NULL));
  for (int region = 0; region < 2; region++) {
    assert_ok(fembem_problem_set_function(p, FEMBEM_INITIAL, region, plane, NULL, NULL));
    assert_ok(fembem_problem_set_function(p, FEMBEM_SOURCE, region, plane, NULL, NULL));
  }
  for (int scheme = FEMBEM_WEIGHTED_EULER; scheme <= FEMBEM_SDIRK2; scheme++) {
    for (int coupling = FEMBEM_NON_SYMMETRIC; coupling <= FEMBEM_SYMMETRIC; coupling++) {
      plane_watch watch = {.square = square};
      assert_ok(fembem_problem_set_option(p, FEMBEM_SCHEME, scheme, NULL));
      assert_ok(fembem_problem_set_option(p, FEMBEM_COUPLING, coupling, NULL));
      assert_ok(fembem_solve(p, compare_with_plane, NULL, &watch, NULL, NULL));
      assert_int_equal(watch.seen, STEPS + 1);
    }
  }
}

static void split_jumps_reproduce_a_growing_plane(void **state) {
  (void)state;
  SQUARE(square, 0);
  assert_ok(fembem_problem_add_term(square.problem, FEMBEM_JUMP, 0, plane, growth, NULL, NULL));
  assert_ok(fembem_problem_add_term(square.problem, FEMBEM_FLUX_JUMP, 0, plane_flux, growth, NULL, NULL));
  observe_plane(&square);
  assert_ok(fembem_problem_set_option(square.problem, FEMBEM_STEPPING, FEMBEM_REDUCED, NULL));
  observe_plane(&square);
}

static void general_jumps_reproduce_a_growing_plane(void **state) {
  (void)state;
  SQUARE(square, 0);
  fembem_function *shapes[] = {plane, plane_flux};
  assert_ok(fembem_problem_set_function(square.problem, FEMBEM_JUMP, 0, growing, &shapes[0], NULL));
  assert_ok(fembem_problem_set_function(square.problem, FEMBEM_FLUX_JUMP, 0, growing, &shapes[1], NULL));
  assert_ok(fembem_problem_set_option(square.problem, FEMBEM_INTERFACE_SPLIT, 2, NULL));
  observe_plane(&square);
}

static double switched_on(double t, void *context) { return t > *(double *)context; }

/* 2 u' = 1 + [t > 0.6] in an insulated square. The third step weighs the switch by ∫ (6s − 2) ds from 0.4 to 1. */
static void a_switch_inside_a_step_is_integrated_exactly(void **state) {
  (void)state;
  SQUARE(square, 0);
  fembem_problem *p = square.problem;
  double when = 0.6;
  close_off(p);
  for (int region = 0; region < 2; region++) {
    set(p, FEMBEM_CAPACITY, region, 2);
    set(p, FEMBEM_SOURCE, region, 1);
    assert_ok(fembem_problem_add_term(p, FEMBEM_SOURCE, region, NULL, switched_on, &when, NULL));
  }
  assert_ok(fembem_problem_set_times(p, STEPS, times, NULL));
  assert_ok(fembem_problem_set_jump_times(p, 1, &when, NULL));
  assert_ok(fembem_problem_set_probes(p, 1, (double[]){0.5, 0.5}, NULL));
  assert_near(answer(p, FEMBEM_PROBE_VALUE, 0, STEPS), (1 + 0.25 * 1.32 + 0.25) / 2, 1e-12);
}

static void a_steady_start_stays_and_all_the_source_flows_out(void **state) {
  (void)state;
  SQUARE(square, 0);
  set(square.problem, FEMBEM_SOURCE, SQUARE_LEFT, 6);
  assert_ok(fembem_problem_set_times(square.problem, STEPS, times, NULL));
  assert_ok(fembem_problem_set_option(square.problem, FEMBEM_STEADY_START, 1, NULL));
  assert_near(answer(square.problem, FEMBEM_EXTERIOR_FLUX, 0, 1), -3, 1e-9);
}

static void an_applied_field_passes_through_a_body_like_free_space(void **state) {
  (void)state;
  SQUARE(square, 0);
  set(square.problem, FEMBEM_APPLIED_X, 0, 2);
  set(square.problem, FEMBEM_APPLIED_Y, 0, -1);
  assert_ok(fembem_problem_set_probes(square.problem, 2, (double[]){0.5, 0.25, 5, 3}, NULL));
  assert_near(answer(square.problem, FEMBEM_PROBE_VALUE, 0, 0), 0.75, 1e-9);
  assert_near(answer(square.problem, FEMBEM_PROBE_VALUE, 1, 0), 7, 1e-9);
}

/* Wires of radius 1 whose centres are 4 apart have the capacitance π a_e / arcosh 2. */
static void two_wires_need_no_triangle(void **state) {
  (void)state;
  enum { SIDES = 128 };
  double nodes[4 * SIDES];
  int edges[4 * SIDES], wires[2 * SIDES];
  for (int i = 0; i < 2 * SIDES; i++) {
    wires[i] = i / SIDES;
    nodes[2 * i] = 4 * wires[i] + cos(2 * M_PI * i / SIDES), nodes[2 * i + 1] = sin(2 * M_PI * i / SIDES);
    edges[2 * i] = i, edges[2 * i + 1] = wires[i] * SIDES + (i + 1) % SIDES;
  }
  fembem_mesh *mesh;
  fembem_problem *p;
  assert_ok(fembem_mesh_create(2 * SIDES, nodes, 0, NULL, NULL, 2 * SIDES, edges, wires, &mesh, NULL));
  assert_ok(fembem_problem_create(mesh, &p, NULL));
  assert_ok(fembem_problem_set_exterior(p, FEMBEM_OUTSIDE_AUTO, 3, FEMBEM_FAR_FIELD_NEUTRAL, 0, NULL));
  set(p, FEMBEM_VALUE, 0, 1);
  set(p, FEMBEM_VALUE, 1, 0);
  assert_near(answer(p, FEMBEM_BOUNDARY_FLUX, 0, 0), 3 * M_PI / acosh(2), 2e-3);
  assert_near(answer(p, FEMBEM_EXTERIOR_INFINITY, 0, 0), 0.5, 1e-9);
  fembem_problem_free(p);
  fembem_mesh_free(mesh);
}

static int warning_count(const fembem_problem *problem) {
  fembem_result *result;
  assert_ok(fembem_solve(problem, NULL, NULL, NULL, &result, NULL));
  int count = 0;
  while (fembem_result_warning(result, count)) count++;
  fembem_result_free(result);
  return count;
}

static void a_default_radius_and_an_unproven_coupling_are_warned_of(void **state) {
  (void)state;
  SQUARE(square, 0);
  assert_int_equal(warning_count(square.problem), 1);
  assert_ok(fembem_problem_set_exterior(square.problem, FEMBEM_OUTSIDE_AUTO, 10, FEMBEM_FAR_FIELD_LOG, 2, NULL));
  assert_int_equal(warning_count(square.problem), 0);
  assert_ok(fembem_problem_set_option(square.problem, FEMBEM_COUPLING, FEMBEM_NON_SYMMETRIC, NULL));
  assert_int_equal(warning_count(square.problem), 1);
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(each_condition_drives_two_layers),
      cmocka_unit_test(split_jumps_reproduce_a_growing_plane),
      cmocka_unit_test(general_jumps_reproduce_a_growing_plane),
      cmocka_unit_test(a_switch_inside_a_step_is_integrated_exactly),
      cmocka_unit_test(a_steady_start_stays_and_all_the_source_flows_out),
      cmocka_unit_test(an_applied_field_passes_through_a_body_like_free_space),
      cmocka_unit_test(two_wires_need_no_triangle),
      cmocka_unit_test(a_default_radius_and_an_unproven_coupling_are_warned_of),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
