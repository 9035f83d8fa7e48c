/* The keys of a result that say what was solved, and how. */
#pragma once

#include "api/pipeline/solve.h"

/* Adds the job's name and the keys that every result has, empty, so that they come in one order. */
void header_begin(job_solve *solve);
/* Fills `mesh`, `method` and `units`, when all else is there. */
void header_finish(job_solve *solve);
