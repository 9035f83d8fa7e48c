/* The series and warnings of a solve. */
#pragma once

#include "solver/library/problem.h"
#include "solver/model.h"

enum { SERIES_KINDS = FEMBEM_EXTERIOR_INFINITY + 1, MOST_WARNINGS = 4 };

struct fembem_result {
  arena memory;
  series_request *series;
  int first[SERIES_KINDS + 1]; /* where each kind begins in `series` */
  int warning_count;
  const char *warnings[MOST_WARNINGS];
};

/* A result with room for every series, which model_solve then fills, or NULL. */
fembem_result *result_allocate(const fembem_problem *problem);
void result_add_warnings(fembem_result *result, const field_problem *problem, const model_facts *facts);
