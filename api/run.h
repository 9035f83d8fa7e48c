/* From a job's bytes to its files: all that the command line and the daemon need. Every call is safe on many threads at
 * once, and adds to `faults` when it fails. */
#pragma once

#include "api/job/source.h"
#include "api/json/writer.h"

/* A job that has been read. Only read from then on, so threads may share it. */
typedef struct run_plan run_plan;

/* Finds every fault that shows without a mesh, in about the time of parsing: fit for a submit. */
fembem_status run_plan_create(const job_source *source, run_plan **out, fault_list *faults);
void run_plan_free(run_plan *plan);                                            /* NULL is fine. */
static inline void run_plan_release(run_plan **plan) { run_plan_free(*plan); } /* for SCOPED */

typedef struct {
  const char *name;    /* "" if it has none */
  int sweep_points;    /* 0 if it is no sweep */
  double bytes;        /* a rough estimate of the memory of the run, or of one point */
  double nodes, steps; /* as roughly, of its finest level; a steady job has one step */
  int file_count;      /* the files that it names, as it names them */
  const char *const *files;
} run_outline;

const run_outline *run_plan_outline(const run_plan *plan);

/* {0} is one thread and no files. */
typedef struct {
  /* Made if need be. It gets all files or none; an earlier run's are replaced, and others are left alone. */
  const char *folder;
  bool preview; /* only the JSON files and summary.txt */
  int threads;
  const _Atomic int *share;                                                 /* as in run_control */
  bool (*progress)(void *context, double fraction);                         /* rises from 0 to 1; false cancels */
  fembem_status (*reserve)(void *context, double bytes, fembem_error *err); /* as in run_control */
  void *context;
  sink *result, *summary; /* if not NULL, they get copies of result.json and summary.txt */
  int *failed_points;     /* if not NULL, it gets the number of a sweep's points that failed */
} run_options;

/* Meshes the job and checks all but the solve. `result` gets {name, mesh, steps, memory, warnings, …} and `summary` the
 * same in words; no file is written. */
fembem_status run_check(const run_plan *plan, const run_options *options, fault_list *faults);

/* Runs the job; a sweep's points run side by side on the threads, and it fails only if all of them do. The callbacks
 * are then called from any of the threads, `progress` by one at a time. */
fembem_status run_job(const run_plan *plan, const run_options *options, fault_list *faults);

/* A sweep in pieces, for those who schedule points themselves. The folder is the sweep's in both calls.
 * run_point writes point-K/ with the point's files, or with error.json if it fails (not if it is cancelled).
 * run_collect writes the sweep's result.json, summary.txt and sweep.csv. It fails only if every point did. A point with
 * neither result.json nor error.json counts as failed; whoever saw it killed can say why with run_point_failed. */
fembem_status run_point(const run_plan *plan, int point, const run_options *options, fault_list *faults);
fembem_status run_point_failed(const char *folder, int point, const fault_list *cause, fault_list *faults);
fembem_status run_collect(const run_plan *plan, const run_options *options, fault_list *faults);
