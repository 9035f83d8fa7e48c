#include "api/pipeline/clock.h"

#include <math.h>
#include <time.h>

/* Where each stage ends in the whole run, and where each phase lies in the solve. Output comes between steps. */
static const double stage_end[] = {[STAGE_MESH] = 0.05, [STAGE_ADAPT] = 0.6, [STAGE_SOLVE] = 1};
static const struct {
  const char *key;
  double from, to;
} phases[PHASE_COUNT] = {
    [PHASE_MESH] = {"mesh", 0, 0},
    [PHASE_ASSEMBLE] = {"assemble", 0, 0.05},
    [PHASE_BOUNDARY] = {"boundary", 0.05, 0.15},
    [PHASE_FACTORISE] = {"factorise", 0.15, 0.3},
    [PHASE_STEP] = {"step", 0.3, 1},
    [PHASE_OUTPUT] = {"output", 0, 0},
};

double clock_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

run_phase clock_enter(run_clock *clock, run_phase phase) {
  const run_phase before = clock->phase;
  const double now = clock_now();
  *(clock->stage == STAGE_ADAPT ? &clock->adapt_seconds : &clock->seconds[before]) += now - clock->last_report;
  clock->last_report = now;
  clock->phase = phase;
  return before;
}

static double fraction_of_stage(const run_clock *clock, run_phase phase, double fraction) {
  if (clock->stage == STAGE_MESH) return phase == PHASE_MESH ? fraction : 0;
  if (clock->stage == STAGE_ADAPT) return 1 - pow(0.85, clock->adapt_levels); /* their number is not known */
  return phases[phase].from + fraction * (phases[phase].to - phases[phase].from);
}

static bool hear_report(void *context, run_phase phase, double fraction) {
  run_clock *clock = context;
  if (clock_enter(clock, phase) != phase && phase == PHASE_MESH && clock->stage == STAGE_ADAPT) clock->adapt_levels++;
  const double span = stage_end[clock->stage] - clock->stage_start;
  const double reached = clock->stage_start + span * fraction_of_stage(clock, phase, fraction);
  clock->fraction = fmin(fmax(clock->fraction, reached), 1);
  return !clock->caller->report || clock->caller->report(clock->caller->context, phase, clock->fraction);
}

static fembem_status pass_reserve(void *context, double bytes, fembem_error *err) {
  const run_clock *clock = context;
  const run_control *caller = clock->caller;
  return caller->reserve ? caller->reserve(caller->context, bytes + clock->held_bytes, err) : FEMBEM_OK;
}

fembem_status clock_hold(run_clock *clock, double bytes, fembem_error *err) {
  clock->held_bytes = bytes;
  return pass_reserve(clock, 0, err);
}

void clock_start(run_clock *clock, const run_control *caller) {
  const double now = clock_now();
  *clock = (run_clock){.control = *caller, .caller = caller, .started = now, .last_report = now};
  clock->control.report = hear_report;
  clock->control.reserve = pass_reserve;
  clock->control.context = clock;
}

void clock_begin_stage(run_clock *clock, run_stage stage) {
  clock_enter(clock, PHASE_ASSEMBLE);
  clock->stage_start = stage_end[clock->stage];
  clock->stage = stage;
}

static double to_microseconds(double seconds) { return round(seconds * 1e6) / 1e6; }

static void add_seconds(job_result *result, const char *key, double seconds) {
  result_number(result, result_object(result, &result->root, "timing"), key, to_microseconds(seconds), "s");
}

void clock_stop(run_clock *clock, job_result *result) {
  clock_enter(clock, PHASE_OUTPUT);
  for (int phase = 0; phase < PHASE_COUNT; phase++) {
    add_seconds(result, phases[phase].key, clock->seconds[phase]);
    if (phase == PHASE_MESH) add_seconds(result, "adapt", clock->adapt_seconds);
  }
  add_seconds(result, "total", clock->last_report - clock->started);
}

void clock_set_total(job_result *result, double seconds) {
  item_find(item_find(&result->root, "timing"), "total")->values[0] = to_microseconds(seconds);
}
