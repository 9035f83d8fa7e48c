/* From one parsed job to its result: mesh, describe, adapt, solve, report. A sweep is the caller's business. */
#pragma once

#include "api/job/job.h"
#include "api/result/result.h"
#include "api/write/folder.h"

/* Solves the job, or runs its convergence study, and writes all of its files. Progress reaches the control as one
 * fraction that rises over the whole run, whatever the phase. If `out` is not NULL, the caller gets the result. */
fembem_status pipeline_solve(const job_spec *job, const run_control *control, output_folder *folder, job_result **out,
                             fault_list *faults);

/* How often the job's mesh size and its time steps are halved. */
typedef struct {
  int space, time;
} refinement_level;

/* One solve. A folder, if there is one, gets the mesh and the snapshots; the result is the caller's to add to, write
 * and free. The control hears one fraction that rises from 0 to 1. On failure *out is NULL. */
fembem_status pipeline_solve_level(const job_spec *job, refinement_level level, const run_control *control,
                                   output_folder *folder, job_result **out, fault_list *faults);

typedef struct {
  int nodes, triangles, interface_elements; /* of the first mesh, if the job is adaptive */
  bool adaptive;
  double bytes;
  int warning_count;
  const char **warnings;
} pipeline_facts;

/* All that comes before the first matrix. The warnings belong to pool. */
fembem_status pipeline_check(const job_spec *job, const run_control *control, arena *pool, pipeline_facts *out,
                             fault_list *faults);
