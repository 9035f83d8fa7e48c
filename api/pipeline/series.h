/* The series of probes, boundaries, regions and free space. The solver writes them straight into the result. */
#pragma once

#include "api/pipeline/solve.h"

typedef struct {
  int count;
  series_request *requests;
  result_item **items; /* of each request; NULL for one that is not shown */
} series_plan;

/* An upper bound on the numbers that all series hold at one time. */
double series_width(const job_solve *solve);

/* Adds `probes`, `boundaries`, `regions` and `exterior`. */
fembem_status series_prepare(job_solve *solve, series_plan *out, fembem_error *err);
/* After the solve: adds what is derived from them, and their warnings. */
void series_finish(job_solve *solve, const series_plan *plan);

/* Adds the physics' field, E or B, for an array of gradients. */
result_item *series_add_field(job_solve *solve, result_item *parent, const char *key, const result_item *gradient);
