#include "api/pipeline/progress.h"

#include <math.h>

#include "api/base/clock.h"

/* Where each stage ends in the whole run. */
static const double stage_end[] = {[STAGE_MESH] = 0.05, [STAGE_ADAPT] = 0.6, [STAGE_SOLVE] = 1};
static const char *const phase_keys[PHASE_COUNT] = {
    [PHASE_MESH] = "mesh",           [PHASE_ASSEMBLE] = "assemble", [PHASE_BOUNDARY] = "boundary",
    [PHASE_FACTORISE] = "factorise", [PHASE_STEP] = "step",         [PHASE_OUTPUT] = "output"};

run_phase progress_enter(run_progress *progress, run_phase phase) {
  const run_phase before = progress->phase;
  const double now = clock_seconds();
  double *account = progress->stage == STAGE_ADAPT ? &progress->adapt_seconds : &progress->seconds[before];
  *account += now - progress->last_report;
  progress->last_report = now;
  progress->phase = phase;
  return before;
}

static double fraction_of_stage(const run_progress *progress, run_phase phase, double fraction) {
  if (progress->stage == STAGE_MESH) return phase == PHASE_MESH ? fraction : 0;
  if (progress->stage == STAGE_ADAPT) return 1 - pow(0.85, progress->adapt_levels); /* their number is not known */
  return solve_fraction(phase, fraction);
}

static bool hear_report(void *context, run_phase phase, double fraction) {
  run_progress *progress = context;
  if (progress_enter(progress, phase) != phase && phase == PHASE_MESH && progress->stage == STAGE_ADAPT)
    progress->adapt_levels++;
  const double span = stage_end[progress->stage] - progress->stage_start;
  const double reached = progress->stage_start + span * fraction_of_stage(progress, phase, fraction);
  progress->fraction = fmin(fmax(progress->fraction, reached), 1);
  return !progress->caller->report || progress->caller->report(progress->caller->context, phase, progress->fraction);
}

static fembem_status pass_reserve(void *context, double bytes, fembem_error *err) {
  const run_progress *progress = context;
  const run_control *caller = progress->caller;
  return caller->reserve ? caller->reserve(caller->context, bytes + progress->held_bytes, err) : FEMBEM_OK;
}

fembem_status progress_hold(run_progress *progress, double bytes, fembem_error *err) {
  progress->held_bytes = bytes;
  return pass_reserve(progress, 0, err);
}

void progress_start(run_progress *progress, const run_control *caller) {
  const double now = clock_seconds();
  *progress = (run_progress){.control = *caller, .caller = caller, .started = now, .last_report = now};
  progress->control.report = hear_report;
  progress->control.reserve = pass_reserve;
  progress->control.context = progress;
}

void progress_begin_stage(run_progress *progress, run_stage stage) {
  progress_enter(progress, PHASE_ASSEMBLE);
  progress->stage_start = stage_end[progress->stage];
  progress->stage = stage;
}

static double to_microseconds(double seconds) { return round(seconds * 1e6) / 1e6; }

static void add_seconds(job_result *result, const char *key, double seconds) {
  result_number(result, result_object(result, &result->root, "timing"), key, to_microseconds(seconds), "s");
}

void progress_stop(run_progress *progress, job_result *result) {
  progress_enter(progress, PHASE_OUTPUT);
  for (int phase = 0; phase < PHASE_COUNT; phase++) {
    add_seconds(result, phase_keys[phase], progress->seconds[phase]);
    if (phase == PHASE_MESH) add_seconds(result, "adapt", progress->adapt_seconds);
  }
  add_seconds(result, "total", progress->last_report - progress->started);
}

void progress_set_total(job_result *result, double seconds) {
  item_find(item_find(&result->root, "timing"), "total")->values[0] = to_microseconds(seconds);
}
