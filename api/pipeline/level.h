/* The finer levels of a convergence study. */
#pragma once

#include "api/pipeline.h"
#include "api/pipeline/solve.h"

/* Replaces the solve's model by one with that level's time grid. An adapted mesh is refined here too; any other has
 * its level from the start. */
fembem_status level_refine(job_solve *solve, refinement_level level, fembem_error *err);
