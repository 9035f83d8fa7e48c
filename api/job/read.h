/* From a job's text to a job_spec. */
#pragma once

#include "api/job/job.h"
#include "api/job/source.h"

/* The job as written if `point` is negative, else that point of its sweep. It lists every fault that it finds. On
 * failure *out is NULL. */
fembem_status job_read(const job_source *source, int point, job_spec **out, fault_list *faults);

/* The value of an axis at a point of the sweep. The last axis varies fastest. */
double sweep_value(const job_study *study, int point, int axis);
