/* A scheme sees its data at the grid times and little more, so between them the data should be nearly straight. A sine
 * with fewer than 16 steps a period is not, and its loss is then off by 10% and more. */
#include "api/pipeline/warnings.h"
#include "api/result/format.h"
#include "solver/base/sorted.h"

static const double straight_within = 0.02;

/* Where in a step to look. Unlike the middle, this is in no simple ratio to any period. */
static const double inside = 0.41421356;

typedef struct {
  const char *place;
  double share, time; /* how far the datum is off its chord, as a share of its size; and where */
} bend;

static bool jumps_in(const datum *f, double t0, double t1) {
  const double slack = 1e-9 * (t1 - t0);
  const int next = first_above(f->jump_count, f->jumps, t0 - slack);
  return next < f->jump_count && f->jumps[next] <= t1 + slack;
}

/* `times` has each grid time, and after it the one inside its step. `values` is work space of that size. */
static void find_worst_bend(const datum *f, int steps, const double *times, double *values, bend *worst) {
  for (const datum_term *term = f->terms; term < f->terms + f->term_count; term++) {
    if (!term->amplitude.at) continue;
    time_function_values(&term->amplitude, 2 * steps + 1, times, values);
    double size = 0;
    for (int i = 0; i <= 2 * steps; i++) size = fmax(size, fabs(values[i]));
    for (int i = 1; i < 2 * steps; i += 2) {
      const double chord = values[i - 1] + inside * (values[i + 1] - values[i - 1]);
      const double share = fabs(values[i] - chord) / size;
      if (share > worst->share && !jumps_in(f, times[i - 1], times[i + 1])) *worst = (bend){f->place, share, times[i]};
    }
  }
}

fembem_status warn_of_long_steps(job_solve *solve, fembem_error *err) {
  const field_problem *problem = &solve->setup.problem;
  const int steps = problem->time.steps;
  /* Diffusion jobs are also the analysts', who choose coarse steps and singular data on purpose. */
  if (solve->job.physics == PHYSICS_DIFFUSION || steps == 0) return FEMBEM_OK;
  SCRATCH(scratch);
  double *times = ARRAY(&scratch, double, 2 * steps + 1), *values = ARRAY(&scratch, double, 2 * steps + 1);
  if (scratch.failed) return fail_no_memory(err);
  for (int n = 1; n <= steps; n++) {
    times[2 * n] = problem->time.times[n];
    times[2 * n - 1] = times[2 * n - 2] + inside * (times[2 * n] - times[2 * n - 2]);
  }

  bend worst = {.share = straight_within};
  for (int b = 0; b < problem->boundary_count; b++)
    find_worst_bend(&problem->boundaries[b].data, steps, times, values, &worst);
  for (int k = 0; k < problem->circuit_count; k++)
    find_worst_bend(&problem->circuits[k].drive, steps, times, values, &worst);
  for (int p = 0; p < model_mesh(solve->model)->patch_count; p++)
    find_worst_bend(&problem->regions[p].source, steps, times, values, &worst);
  for (int c = 0; c < 2; c++) find_worst_bend(&problem->exterior.applied[c], steps, times, values, &worst);

  if (worst.place)
    result_warn(solve->result,
                "The time steps are too long for %s: near t = %s it bends by %.0f%% of its size within one step. Take "
                "more steps; a period wants about 100.",
                worst.place, format_quantity(worst.time, "s").text, 100 * worst.share);
  return FEMBEM_OK;
}
