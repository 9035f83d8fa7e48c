#include "solver/linalg/dense/tasks.h"

#include <math.h>

/* In floating-point operations: less is not worth the start of a thread, and more would delay a cancellation. */
static const double SMALLEST_TASK = 8e6, LARGEST_TASK = 6e9;

void dense_single_thread_blas(void) { openblas_set_num_threads(1); }

int dense_task_count(const dense_run *run, double operations) {
  if (!run) return 1;
  const int threads = thread_count(run->control);
  const double balanced = threads * ceil(operations / (threads * LARGEST_TASK));
  return (int)fmax(1, fmin(balanced, operations / SMALLEST_TASK));
}

/* The share of the tasks that is done says nothing about the phase: report the run's own fraction. */
static bool report_run(void *context, run_phase phase, double of_tasks) {
  (void)of_tasks;
  const dense_run *run = context;
  return control_poll(run->control, phase, run->fraction, NULL) == FEMBEM_OK;
}

fembem_status dense_run_tasks(const dense_run *run, int count, parallel_task *task, void *context) {
  if (!run) {
    for (int k = 0; k < count; k++) task(context, k, 0);
    return FEMBEM_OK;
  }
  run_control control = *run->control;
  control.report = report_run;
  control.context = (void *)run;
  return parallel_for(&control, run->phase, count, task, context, run->err);
}
