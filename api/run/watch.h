/* Stands between a run and its caller: passes progress on, and holds the run to its time and memory. */
#pragma once

#include "api/run/plan.h"

typedef struct {
  run_control control;
  const run_options *options;
  const job_limits *limits;
  double started, fraction;
  bool out_of_time;
} run_watch;

/* The control points at the watch, which must stay where it is. */
void watch_start(run_watch *watch, const run_options *options, const job_limits *limits);
/* The run's status. A run that the watch has cancelled for its time gets that as its fault. */
fembem_status watch_verdict(const run_watch *watch, fembem_status status, fault_list *faults);
