/* A solve, and the steps that it lends to the caller. */
#include <pthread.h>

#include "solver/library/arguments.h"
#include "solver/library/result.h"
#include "solver/linalg/dense.h"

struct fembem_step {
  const snapshot *shot;
};

typedef struct {
  fembem_observer *observer;
  fembem_progress *progress;
  void *context;
  double fraction;
  bool cancelled; /* remembered, since an observer may ignore that fembem_step_sample was cancelled */
} caller;

static bool pass_progress(void *context, run_phase phase, double fraction) {
  caller *user = context;
  user->fraction = fmin(fmax(user->fraction, solve_fraction(phase, fraction)), 1);
  user->cancelled = user->cancelled || !user->progress(user->fraction, user->context);
  return !user->cancelled;
}

static fembem_status pass_step(void *context, const snapshot *shot, fembem_error *err) {
  const caller *user = context;
  if (user->observer(&(fembem_step){shot}, user->context)) return FEMBEM_OK;
  return fail(err, FEMBEM_CANCELLED, "the observer cancelled the run at step %d", shot->index);
}

static fembem_status solve_into(const fembem_problem *stated, caller *user, fembem_result *result, fembem_error *err) {
  SCRATCH(scratch);
  field_problem problem;
  TRY(problem_translate(stated, &scratch, &problem, err));
  const run_control control = {
      .threads = stated->options[FEMBEM_THREADS], .report = user->progress ? pass_progress : NULL, .context = user};
  const solve_request request = {.series_count = result->first[SERIES_KINDS],
                                 .series = result->series,
                                 .snapshot_count = user->observer ? problem.time.steps + 1 : 0,
                                 .snapshot_times = problem.time.times,
                                 .on_snapshot = user->observer ? pass_step : NULL,
                                 .context = user};
  model *m = NULL;
  TRY(model_create(&problem, &control, &m, err));
  result_add_warnings(result, &problem, model_describe(m));
  const fembem_status status = model_solve(m, &request, &(solve_report){0}, err);
  model_free(m);
  return status == FEMBEM_OK ? control_poll(&control, PHASE_STEP, 1, err) : status;
}

fembem_status fembem_solve(const fembem_problem *problem, fembem_observer *observer, fembem_progress *progress,
                           void *context, fembem_result **out, fembem_error *err) {
  static pthread_once_t blas_is_set = PTHREAD_ONCE_INIT;
  if (out) *out = NULL;
  REQUIRE(problem, err);
  pthread_once(&blas_is_set, dense_single_thread_blas);

  fembem_result *result = result_allocate(problem);
  if (!result) return fail_no_memory(err);
  caller user = {.observer = observer, .progress = progress, .context = context};
  const fembem_status status = solve_into(problem, &user, result, err);
  if (status == FEMBEM_OK && out)
    *out = result;
  else
    fembem_result_free(result);
  return status;
}

int fembem_step_index(const fembem_step *step) { return step ? step->shot->index : -1; }
double fembem_step_time(const fembem_step *step) { return step ? step->shot->time : NAN; }
const double *fembem_step_values(const fembem_step *step) { return step ? step->shot->u : NULL; }

fembem_status fembem_step_sample(const fembem_step *step, int count, const double *points, double *values,
                                 double *gradients, fembem_error *err) {
  REQUIRE(step, err);
  SCRATCH(scratch);
  vec2 *at = NULL;
  TRY(copy_points(count, points, "points", &scratch, &at, err));
  TRY(check_array(count, values, "values", err));
  vec2 *slopes = gradients ? ARRAY(&scratch, vec2, count) : NULL;
  if (scratch.failed) return fail_no_memory(err);
  TRY(snapshot_sample(step->shot, count, at, values, slopes, NULL, err));
  for (int i = 0; gradients && i < count; i++) {
    gradients[2 * i] = slopes[i].x;
    gradients[2 * i + 1] = slopes[i].y;
  }
  return FEMBEM_OK;
}
