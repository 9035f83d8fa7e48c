/* Finds what a function does between a rule's points: a small spot, or a thin strip. Its bounds show where it may leave
 * the values that the points have seen, and branch and bound follows that until a sample proves it. */
#pragma once

#include "solver/fem/cells.h"

/* The most that was found beyond the values seen, as the integrals of a strip across the cell and of a round spot. */
typedef struct {
  double as_strip, as_spot;
  vec2 point;
} spot;

typedef struct {
  const load_domain *domain;
  const space_function *f;
  double t;
  double negligible; /* an integral that is not worth a search */
  int *budget;       /* of bounds that searches may still take */
} spot_query;

enum { SPOT_BUDGET = 200000 };

/* Fills found[k] for each cell, given the range seen[k] of its samples. All are zero for a function with no bounds. */
fembem_status spots_find(const spot_query *query, int count, const cell *cells, const interval *seen,
                         const run_control *control, spot *found, fembem_error *err);
