/* A block of a matrix as a product of two thin ones, to rounding. */
#pragma once

#include "solver/base/arena.h"
#include "solver/linalg/dense.h"

/* U Wᵀ. */
typedef struct {
  dense U, W;
} low_rank;

/* Finds A = U Wᵀ, in pool, with a root mean square error of 4·10⁻¹⁵ in the entries A_ij / (row_scale_i column_scale_j),
 * which should be at most 1. If the rank is too high to save work, out->U.at is NULL. */
fembem_status low_rank_find(dense A, const double *row_scale, const double *column_scale, const dense_run *run,
                            arena *pool, low_rank *out);
