/* Inside api/exact. */
#pragma once

#include "api/exact/exact.h"
#include "api/expr/algebra.h"
#include "solver/norms/norms.h"

struct exact_solution {
  arena memory;
  const problem_setup *setup;
  const job_spec *job;
  expr_scope *scope;
  const fembem_mesh *mesh; /* as the job made it */
  double end;
  const job_datum **u; /* for each patch; 0 stands in where an empty one has no formula */
  const expr *u_e;
  struct zone_map *zones; /* made when it is first needed */
  error_norms *norms;
  bool coupled;
};

#define INTERIOR_PLACE "/exact/interior"
#define EXTERIOR_PLACE "/exact/exterior"

/* ∇u · n. */
const expr *normal_derivative(expr_scope *scope, const expr *u);

/* A datum on edges from a formula for each patch, and a last one for bodies in free space. A NULL among them is a
 * failure to make it. */
fembem_status zoned_datum(exact_solution *exact, const expr *const *formulas, const char *place, datum *out,
                          fembem_error *err);

fembem_status check_interior(const exact_solution *exact, job_result *result, fembem_error *err);
fembem_status check_exterior(const exact_solution *exact, const model *m, job_result *result, fembem_error *err);

/* Adds e to a list of distinct expressions, unless it is there, and returns its position. */
static inline int list_once(const expr **list, int *count, const expr *e) {
  int k = 0;
  while (k < *count && list[k] != e) k++;
  if (k == *count) list[(*count)++] = e;
  return k;
}
