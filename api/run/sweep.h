/* Sweeps: running the points, and collecting what they have left. */
#pragma once

#include "api/run/plan.h"

/* A point's result.json and scalars.json, or else its error.json. */
typedef struct {
  sink result, scalars, error;
} point_outcome;

void point_outcome_free(point_outcome *outcome);

fembem_status run_sweep(const run_plan *plan, const run_options *options, fault_list *faults);

/* Where the outcomes are: in the point-K folders below a path, or else in memory, where they are freed when read. */
typedef struct {
  const char *path;
  point_outcome *outcomes;
} point_store;

/* Writes result.json, summary.txt and sweep.csv. Fails if every point did. */
fembem_status sweep_collect(const run_plan *plan, point_store store, output_folder *folder, int *failed_points,
                            fault_list *faults);
