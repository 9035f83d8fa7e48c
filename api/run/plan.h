/* What the parts of api/run share. */
#pragma once

#include "api/job/read.h"
#include "api/run.h"
#include "api/write/folder.h"

/* Each run reads the source again, since it adds to its job's formulas. */
struct run_plan {
  arena memory;
  job_source source;
  run_outline outline;
  job_study study;
};

static inline void job_release(job_spec **job) { job_free(*job); }
static inline void folder_release(output_folder **folder) { folder_free(*folder); }

/* What a job will need, judged without meshing it. */
typedef struct {
  double nodes, steps, bytes;
} job_demand;

/* Refuses a job that is surely above a limit. One that only may be is refused when its mesh is made. */
fembem_status job_demand_check(const job_spec *job, const job_limits *limits, job_demand *out, fault_list *faults);

/* The folder that the options ask for. */
folder_settings folder_for(const run_options *options, const job_limits *limits, folder_role role);

/* Solves the job (point < 0) or a point of its sweep into the options' folder. For a point, `scalars` may be a sink
 * for a copy of its scalars.json. */
fembem_status solve_into_folder(const run_plan *plan, int point, const run_options *options, sink *scalars,
                                fault_list *faults);
