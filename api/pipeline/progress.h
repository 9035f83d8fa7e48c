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
} run_progress;

/* The progress must not move afterwards. */
void progress_start(run_progress *progress, const run_control *caller);
void progress_begin_stage(run_progress *progress, run_stage stage);
/* Counts the time from now on towards this phase, and returns the one before. */
run_phase progress_enter(run_progress *progress, run_phase phase);
/* Reserves memory that the run holds from now on, beside what the solver reserves. */
fembem_status progress_hold(run_progress *progress, double bytes, fembem_error *err);
/* Adds `timing`. */
void progress_stop(run_progress *progress, job_result *result);
/* For a study, whose phases are those of its finest level. */
void progress_set_total(job_result *result, double seconds);
