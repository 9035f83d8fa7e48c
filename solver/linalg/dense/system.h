/* A dense matrix B whose rows may differ in scale by any factor. With a diagonal D that evens them out, D B D gets a
 * Cholesky factorisation if it is symmetric and definite, and an LU factorisation otherwise. */
#pragma once

#include "solver/base/arena.h"
#include "solver/linalg/dense.h"

typedef struct {
  dense matrix; /* B, and then its factors */
  double *scale;
  int *pivots;
  bool by_cholesky;
} dense_system;

/* A system with a zero matrix, in memory of pool. */
fembem_status dense_system_create(int size, arena *pool, dense_system *system, fembem_error *err);

/* magnitude[i] ≥ 0 is the size of any terms that have cancelled in B(i, i). A matrix that is singular to working
 * precision on that scale fails. */
fembem_status dense_system_factorise(dense_system *system, const double *magnitude, bool symmetric,
                                     const dense_run *run);

/* x = B⁻¹ x. */
void dense_system_solve(const dense_system *system, double *x);
