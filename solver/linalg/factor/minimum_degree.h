/* Orders that always eliminate an unknown with the fewest neighbours. */
#pragma once

#include "solver/base/error.h"
#include "solver/linalg/sparse.h"

enum { SMALL_PART = 64 };

/* Each reorders the `count` unknowns of `part`. local has a 0 for every unknown of the pattern, before and after. */

/* For at most SMALL_PART unknowns. Exact, and it counts their neighbours outside the part too. */
void minimum_degree_small(const sparse_pattern *pattern, int *part, int count, int *local);
/* For any number, by AMD. */
fembem_status minimum_degree_large(const sparse_pattern *pattern, int *part, int count, int *local, fembem_error *err);
