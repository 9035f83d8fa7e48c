/* Listens to a solve's reports, and makes of them one rising fraction and the seconds of each phase. */
#pragma once

#include "api/result/result.h"
#include "solver/base/control.h"

typedef enum { STAGE_MESH, STAGE_ADAPT, STAGE_SOLVE } run_stage;

typedef struct {
  run_control control; /* for the mesher and the solver */
  const run_control *caller;
  double held_bytes;

  run_stage stage;
  run_phase phase;
  int adapt_levels;
  double fraction, stage_start; /* of the whole run */
  double started, last_report, adapt_seconds, seconds[PHASE_COUNT];
} run_clock;

/* The clock must not move afterwards. */
void clock_start(run_clock *clock, const run_control *caller);
void clock_begin_stage(run_clock *clock, run_stage stage);
/* Counts the time from now on towards this phase, and returns the one before. */
run_phase clock_enter(run_clock *clock, run_phase phase);
/* Reserves memory that the run holds from now on, beside what the solver reserves. */
fembem_status clock_hold(run_clock *clock, double bytes, fembem_error *err);
/* Adds `timing`. */
void clock_stop(run_clock *clock, job_result *result);
/* For a study, whose phases are those of its finest level. */
void clock_set_total(job_result *result, double seconds);

double clock_now(void); /* in seconds */
