/* The public interface on many threads, cancelled at each chance, and with each allocation failing in turn.
 * The sanitizers' run finds whatever such an exit leaks. */
#include <pthread.h>
#include <stdatomic.h>

#include "tests/support/check.h"
#include "tests/support/failing_allocation.h"
#include "tests/support/unit_square.h"

enum { STEPS = 6, THREADS = 12 };

static double wave(const fembem_point *p, void *context) {
  (void)context;
  return sin(p->x - p->t);
}

static double pulse(double t, void *context) {
  (void)context;
  return t * exp(-t);
}

static fembem_status build(fembem_stepping stepping, unit_square *square) {
  TRY(unit_square_create(2, square));
  fembem_problem *p = square->problem;
  TRY(fembem_problem_add_term(p, FEMBEM_VALUE, SQUARE_LEFT, NULL, pulse, NULL, NULL));
  TRY(fembem_problem_set_constant(p, FEMBEM_FLOATING, SQUARE_RIGHT, 1, NULL));
  if (stepping == FEMBEM_DIRECT) TRY(fembem_problem_set_function(p, FEMBEM_SOURCE, 0, wave, NULL, NULL));
  TRY(fembem_problem_set_times(p, STEPS, (double[]){0, 1, 2, 3, 4, 5, 6}, NULL));
  TRY(fembem_problem_set_option(p, FEMBEM_STEPPING, (int)stepping, NULL));
  return fembem_problem_set_probes(p, 2, (double[]){2, 2, 0.5, 0.5}, NULL);
}

typedef struct {
  const fembem_problem *problem;
  int reports_allowed; /* 0 for any number */
  int reports;
  double fraction, sampled, probed;
  bool fraction_fell;
  fembem_status status, sampling;
} run;

static bool sample(const fembem_step *step, void *context) {
  run *r = context;
  const fembem_status status = fembem_step_sample(step, 1, (double[]){2, 2}, &r->sampled, (double[2]){0}, NULL);
  if (status != FEMBEM_OK) r->sampling = status;
  return true;
}

static bool hear(double fraction, void *context) {
  run *r = context;
  r->fraction_fell |= fraction < r->fraction;
  r->fraction = fraction;
  return ++r->reports != r->reports_allowed;
}

static void *solve(void *context) {
  run *r = context;
  fembem_result *result;
  const double *u;
  r->status = fembem_solve(r->problem, sample, hear, r, &result, NULL);
  if (fembem_result_series(result, FEMBEM_PROBE_VALUE, 0, &u, NULL) == FEMBEM_OK) r->probed = u[STEPS];
  fembem_result_free(result);
  return NULL;
}

static void threads_share_one_problem(void **state) {
  (void)state;
  SCOPED(unit_square_free) unit_square square;
  assert_ok(build(FEMBEM_DIRECT, &square));
  assert_ok(fembem_problem_set_option(square.problem, FEMBEM_THREADS, 2, NULL));
  run runs[THREADS], alone = {.problem = square.problem};
  pthread_t threads[THREADS];
  for (int k = 0; k < THREADS; k++) {
    runs[k] = alone;
    assert_int_equal(pthread_create(&threads[k], NULL, solve, &runs[k]), 0);
  }
  for (int k = 0; k < THREADS; k++) pthread_join(threads[k], NULL);
  solve(&alone);
  assert_true(fabs(alone.probed) > 0.01);
  for (int k = 0; k < THREADS; k++) {
    assert_ok(runs[k].status);
    assert_near(runs[k].probed, alone.probed, 1e-13);
    assert_near(runs[k].sampled, alone.probed, 1e-10);
    assert_near(runs[k].fraction, 1, 0);
    assert_false(runs[k].fraction_fell);
  }
}

static bool stop_at_step_two(const fembem_step *step, void *context) {
  return (*(int *)context = fembem_step_index(step)) < 2;
}

static void every_callback_can_cancel(void **state) {
  (void)state;
  for (fembem_stepping stepping = FEMBEM_DIRECT; stepping <= FEMBEM_REDUCED; stepping++) {
    SCOPED(unit_square_free) unit_square square;
    assert_ok(build(stepping, &square));
    run whole = {.problem = square.problem};
    solve(&whole);
    assert_true(whole.reports > STEPS);
    for (int allowed = 1; allowed <= whole.reports; allowed++) {
      run r = {.problem = square.problem, .reports_allowed = allowed};
      solve(&r);
      assert_int_equal(r.status, FEMBEM_CANCELLED);
      assert_int_equal(r.reports, allowed);
    }
    int last = -1;
    assert_int_equal(fembem_solve(square.problem, stop_at_step_two, NULL, &last, NULL, NULL), FEMBEM_CANCELLED);
    assert_int_equal(last, 2);
  }
}

/* Says whether the allocation of that number was reached. */
static bool run_with_failure(fembem_stepping stepping, long allocation, run *r) {
  SCOPED(unit_square_free) unit_square square;
  allocation_countdown = allocation;
  *r = (run){.status = build(stepping, &square)};
  r->problem = square.problem;
  if (r->status == FEMBEM_OK) solve(r);
  const bool reached = allocation_countdown <= 0;
  allocation_countdown = 0;
  return reached;
}

static void a_failed_allocation_is_an_error_and_never_a_wrong_number(void **state) {
  (void)state;
  for (fembem_stepping stepping = FEMBEM_DIRECT; stepping <= FEMBEM_REDUCED; stepping++) {
    run whole, r;
    run_with_failure(stepping, 0, &whole);
    assert_ok(whole.status);
    int refused = 0;
    for (long allocation = 1; run_with_failure(stepping, allocation, &r); allocation++) {
      if (r.sampling != FEMBEM_OK) assert_int_equal(r.sampling, FEMBEM_NO_MEMORY);
      if (r.status == FEMBEM_OK)
        assert_near(r.probed, whole.probed, 1e-8);
      else
        assert_int_equal(r.status, FEMBEM_NO_MEMORY);
      refused += r.status == FEMBEM_NO_MEMORY;
    }
    assert_true(refused > 100);
  }
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(threads_share_one_problem),
      cmocka_unit_test(every_callback_can_cancel),
      cmocka_unit_test(a_failed_allocation_is_an_error_and_never_a_wrong_number),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
