/* `study.convergence`: the job on ever finer levels, with the errors, values and rates from level to level. */
#pragma once

#include "api/pipeline.h"

/* *out is the finest level's result with `convergence` added, for the caller to write and free. The folder gets that
 * level's fields, and convergence.svg. */
fembem_status convergence_study(const job_spec *job, const run_control *control, output_folder *folder,
                                job_result **out, fault_list *faults);
