/* The capacitance matrix and the line parameters of a steady electric job. */
#pragma once

#include "api/pipeline/solve.h"

/* Fills solve->touches, and warns: between conductors that touch, the capacitance has no bound. */
fembem_status capacitance_find_touching(job_solve *solve, fembem_error *err);

/* The boundaries that have a voltage, in the job's order; none unless the job is steady and electric. */
fembem_status capacitance_conductors(job_solve *solve, bool with_touching, conductor_set *out, fembem_error *err);

/* Adds `capacitance` and `transmission_line`, where they apply. */
fembem_status capacitance_add(job_solve *solve, fembem_error *err);
