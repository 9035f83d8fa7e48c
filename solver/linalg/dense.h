/* Dense matrices, column-major. Large operations are cut into tasks of at most a few tenths of a second for a
 * one-thread BLAS, so that they run on the threads that the caller allows and can be cancelled. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "solver/base/control.h"

/* A borrowed view: entry (i, j) is at[i + j stride]. It may be empty. */
typedef struct {
  double *at;
  int rows, columns, stride;
} dense;

static inline dense dense_of(double *at, int rows, int columns) {
  return (dense){at, rows, columns, rows > 0 ? rows : 1};
}
static inline double *dense_column(dense A, int j) { return A.at + (size_t)j * A.stride; }
static inline dense dense_part(dense A, int row, int column, int rows, int columns) {
  return (dense){dense_column(A, column) + row, rows, columns, A.stride};
}

/* Where an operation stands in a run: it polls control with this phase and fraction. It fails only by cancellation.
 * A NULL run means the calling thread alone, with no polls and so no failure. */
typedef struct {
  const run_control *control;
  run_phase phase;
  double fraction;
  fembem_error *err;
} dense_run;

typedef enum { AS_IS, TRANSPOSED } dense_op;
typedef enum { FROM_LEFT, FROM_RIGHT } dense_side;

/* Keeps the BLAS, whose pool serves the whole process, to its caller's thread. Call it before threads start. */
void dense_single_thread_blas(void);

/* C = alpha op(A) op(B) + beta C. */
fembem_status dense_multiply(double alpha, dense A, dense_op op_A, dense B, dense_op op_B, double beta, dense C,
                             const dense_run *run);
/* C = alpha op(A) op(A)ᵀ + beta C, in the lower triangle of C alone. */
fembem_status dense_rank_update(double alpha, dense A, dense_op op, double beta, dense C, const dense_run *run);
/* Copies the lower triangle onto the upper. */
void dense_mirror(dense A);

/* B = op(L)⁻¹ B or B op(L)⁻¹, where L is the lower triangle of its view. */
fembem_status dense_lower_solve(dense_side side, dense L, dense_op op, dense B, const dense_run *run);

/* A pivot that has fallen to this share of its diagonal entry is rounding noise. The factorisations let it pass. */
#define LOST_PIVOT 1e-14

/* A = L Lᵀ, in the lower triangle alone. If A is not positive definite, *definite is false and L is of no use. */
fembem_status dense_cholesky(dense A, bool *definite, const dense_run *run);
/* B = (L Lᵀ)⁻¹ B. */
fembem_status dense_cholesky_solve(dense L, dense B, const dense_run *run);

/* P A = L U, with LAPACK's layout and pivots. *regular is false if a pivot is zero or not finite. */
fembem_status dense_lu(dense A, int *pivots, bool *regular, const dense_run *run);
/* B = A⁻¹ B. */
fembem_status dense_lu_solve(dense LU, const int *pivots, dense B, const dense_run *run);
