/* The state at t = 0, which is all of a steady problem's solution, and the plan of the steps from it. */
#pragma once

#include "solver/model/parts.h"
#include "solver/time/stepper.h"

typedef struct {
  data_request request; /* of its data */
  phase_point at;
  double *rate; /* NULL unless it is settled */
} start_state;

/* In the unknowns of the main pencil, which is prepared. The arrays belong to pool. */
fembem_status model_start(model *m, arena *pool, start_state *out, fembem_error *err);

/* *jumps is whether the data jump inside the time span, or do not fit the start. */
fembem_status model_plan_steps(model *m, const start_state *start, arena *pool, time_plan *out, bool *jumps,
                               fembem_error *err);
