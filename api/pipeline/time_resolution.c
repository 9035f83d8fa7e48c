/* A scheme sees its data at the grid times and little more, so between them the data should be nearly straight. A sine
 * with fewer than 16 steps a period is not, and its loss is then off by 2% and more. A short pulse is lost altogether.
 */
#include "api/pipeline/pulses.h"
#include "api/pipeline/warnings.h"
#include "api/result/format.h"
#include "solver/base/sorted.h"

static const double straight_within = 0.02;

/* Where in a step to look. Unlike the middle, this is in no simple ratio to any period. */
static const double inside = 0.41421356;

typedef struct {
  const char *place;
  double share, time; /* how far the datum is off its chord, as a share of its size; and where */
} finding;

typedef struct {
  int steps;
  double *times;  /* each grid time, and after it the one inside its step */
  double *values; /* of one amplitude at those */
  finding bend, pulse;
} inspection;

static bool jumps_in(const datum *f, double t0, double t1) {
  const double slack = 1e-9 * (t1 - t0);
  const int next = first_above(f->jump_count, f->jumps, t0 - slack);
  return next < f->jump_count && f->jumps[next] <= t1 + slack;
}

static void find_worst_bend(inspection *in, const datum *f) {
  const double *times = in->times, *values = in->values;
  double size = 0;
  for (int i = 0; i <= 2 * in->steps; i++) size = fmax(size, fabs(values[i]));
  for (int i = 1; i < 2 * in->steps; i += 2) {
    const double chord = values[i - 1] + inside * (values[i + 1] - values[i - 1]);
    const double share = fabs(values[i] - chord) / size;
    if (share > in->bend.share && !jumps_in(f, times[i - 1], times[i + 1]))
      in->bend = (finding){f->place, share, times[i]};
  }
}

static void inspect(inspection *in, const datum *f) {
  for (const datum_term *term = f->terms; term < f->terms + f->term_count; term++) {
    if (!term->amplitude.at) continue;
    time_function_values(&term->amplitude, 2 * in->steps + 1, in->times, in->values);
    find_worst_bend(in, f);
    const double pulse = in->pulse.place ? NAN : find_short_pulse(&term->amplitude, in->steps, in->times, in->values);
    if (!isnan(pulse)) in->pulse = (finding){.place = f->place, .time = pulse};
  }
}

static void inspect_data(inspection *in, const field_problem *problem, int patch_count) {
  for (int b = 0; b < problem->boundary_count; b++) inspect(in, &problem->boundaries[b].data);
  for (int k = 0; k < problem->circuit_count; k++) inspect(in, &problem->circuits[k].drive);
  for (int p = 0; p < patch_count; p++) inspect(in, &problem->regions[p].source);
  for (int c = 0; c < 2; c++) inspect(in, &problem->exterior.applied[c]);
  inspect(in, &problem->exterior.jump);
  inspect(in, &problem->exterior.flux_jump);
}

fembem_status warn_of_long_steps(job_solve *solve, fembem_error *err) {
  const field_problem *problem = &solve->setup.problem;
  const int steps = problem->time.steps;
  if (solve->exact || steps == 0) return FEMBEM_OK; /* error norms say it better */
  SCRATCH(scratch);
  inspection in = {.steps = steps,
                   .times = ARRAY(&scratch, double, 2 * steps + 1),
                   .values = ARRAY(&scratch, double, 2 * steps + 1),
                   .bend.share = straight_within};
  if (scratch.failed) return fail_no_memory(err);
  for (int n = 1; n <= steps; n++) {
    in.times[2 * n] = problem->time.times[n];
    in.times[2 * n - 1] = in.times[2 * n - 2] + inside * (in.times[2 * n] - in.times[2 * n - 2]);
  }
  inspect_data(&in, problem, model_mesh(solve->model)->patch_count);

  /* Diffusion jobs are also the analysts', who choose coarse steps and singular data on purpose. */
  if (in.bend.place && solve->job.physics != PHYSICS_DIFFUSION)
    result_warn(solve->result,
                "The time steps are too long for %s: near t = %s it bends by %.0f%% of its size within one step. Take "
                "more steps; a period wants 40 to 100.",
                in.bend.place, format_quantity(in.bend.time, "s").text, 100 * in.bend.share);
  else if (in.pulse.place)
    result_warn(solve->result,
                "The time steps are too long for %s: near t = %s it has a pulse shorter than a step, which is lost or "
                "misread. Take more steps, or give a time.grid that is fine there.",
                in.pulse.place, format_quantity(in.pulse.time, "s").text);
  return FEMBEM_OK;
}
