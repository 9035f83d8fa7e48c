/* Doubts about a job's mesh, method and far field. Those about one quantity stand where it is made. */
#pragma once

#include "api/pipeline/solve.h"

/* What shows before any matrix is made. */
fembem_status warn_before_solve(job_solve *solve, fembem_error *err);
void warn_after_solve(job_solve *solve);

/* A magnetic job's own mesh against the skin depth that its time grid implies. */
fembem_status warn_of_skin_depth(job_solve *solve, fembem_error *err);
/* The time grid against the data. */
fembem_status warn_of_long_steps(job_solve *solve, fembem_error *err);
