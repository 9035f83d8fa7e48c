/* Adaptive refinement as a job asks for it, and what the result says of it. */
#pragma once

#include "api/pipeline/solve.h"

/* Replaces the solve's model by the adapted one. Each conductor's excitation is held to the tolerance too. */
fembem_status adapt_mesh(job_solve *solve, fembem_error *err);

/* Adds `estimate`, and warns where it is above the tolerance or does not cover the whole error. */
void adapt_add_estimate(job_solve *solve);
