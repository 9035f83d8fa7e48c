/* V = L Lᵀ for a single layer matrix, in about n² log n operations for n right sides and exact to rounding.
 *
 * The elements are halved again and again. Two halves that lie side by side see each other through a block of V of low
 * rank, and L inherits that rank. A block of high rank stays dense, so the order decides the speed alone. */
#pragma once

#include "solver/base/arena.h"
#include "solver/bem/curve.h"
#include "solver/linalg/dense.h"

typedef struct halved_cholesky halved_cholesky;

/* Writes the numbers of the elements in an order in which the halves lie side by side. */
fembem_status halved_order(const bem_curve *curve, int *order, fembem_error *err);

/* Reads the lower triangle of V. The factor lives in V's memory and in pool; it is NULL if V is not definite. */
fembem_status halved_cholesky_create(dense V, const dense_run *run, arena *pool, const halved_cholesky **out);

/* B = op(L)⁻¹ B. */
fembem_status halved_cholesky_solve(const halved_cholesky *L, dense_op op, dense B, const dense_run *run);
