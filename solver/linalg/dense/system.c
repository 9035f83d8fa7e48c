#include "solver/linalg/dense/system.h"

#include <math.h>

#include "solver/base/parallel.h"

fembem_status dense_system_create(int size, arena *pool, dense_system *system, fembem_error *err) {
  *system = (dense_system){.matrix = dense_of(ARRAY(pool, double, (size_t)size *size), size, size),
                           .scale = ARRAY(pool, double, size),
                           .pivots = ARRAY(pool, int, size)};
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}

/* A power of two near 1 / x, so that scaling rounds nothing. */
static double exact_reciprocal(double x) { return x > 0 && isfinite(x) ? ldexp(1, -ilogb(x)) : 1; }

/* Brings each diagonal entry to about 1. A row that has none, a multiplier's, does that to its largest entry. */
static void find_scale(dense B, const double *magnitude, double *scale) {
  for (int i = 0; i < B.rows; i++) {
    const double diagonal = fmax(magnitude[i], fabs(dense_column(B, i)[i]));
    scale[i] = diagonal > 0 ? exact_reciprocal(sqrt(diagonal)) : 0;
  }
  for (int j = 0; j < B.rows; j++) {
    if (scale[j] > 0) continue;
    double largest = 0;
    for (int i = 0; i < B.rows; i++) largest = fmax(largest, scale[i] * fabs(dense_column(B, j)[i]));
    scale[j] = exact_reciprocal(largest);
  }
}

VECTORISED static void apply_scale(dense B, const double *scale) {
  for (int j = 0; j < B.columns; j++) {
    double *column = dense_column(B, j);
#pragma omp simd
    for (int i = 0; i < B.rows; i++) column[i] = scale[i] * column[i] * scale[j];
  }
}

static bool diagonal_exceeds(dense B, double least) {
  for (int j = 0; j < B.columns; j++)
    if (!(fabs(dense_column(B, j)[j]) > least)) return false;
  return true;
}

/* If B proves not to be definite, it is restored from its upper triangle. */
static fembem_status try_cholesky(dense B, bool *definite, const dense_run *run) {
  SCRATCH(scratch);
  double *diagonal = ARRAY(&scratch, double, B.rows);
  if (scratch.failed) return fail_no_memory(run->err);
  *definite = true;
  for (int j = 0; j < B.rows; j++) {
    diagonal[j] = dense_column(B, j)[j];
    *definite &= diagonal[j] > 0;
  }
  if (!*definite) return FEMBEM_OK;
  TRY(dense_cholesky(B, definite, run));
  *definite = *definite && diagonal_exceeds(B, sqrt(LOST_PIVOT));
  for (int j = 0; j < B.rows && !*definite; j++) {
    dense_column(B, j)[j] = diagonal[j];
    for (int i = j + 1; i < B.rows; i++) dense_column(B, j)[i] = dense_column(B, i)[j];
  }
  return FEMBEM_OK;
}

fembem_status dense_system_factorise(dense_system *system, const double *magnitude, bool symmetric,
                                     const dense_run *run) {
  const dense B = system->matrix;
  find_scale(B, magnitude, system->scale);
  apply_scale(B, system->scale);
  if (symmetric) TRY(try_cholesky(B, &system->by_cholesky, run));
  if (system->by_cholesky) return FEMBEM_OK;
  bool regular;
  TRY(dense_lu(B, system->pivots, &regular, run));
  if (regular && diagonal_exceeds(B, LOST_PIVOT)) return FEMBEM_OK;
  return fail(run->err, FEMBEM_FAILED,
              "the coupled system is singular to working precision; coefficients or element sizes may differ too much");
}

void dense_system_solve(const dense_system *system, double *x) {
  const int size = system->matrix.rows;
  for (int i = 0; i < size; i++) x[i] *= system->scale[i];
  if (system->by_cholesky)
    dense_cholesky_solve(system->matrix, dense_of(x, size, 1), NULL);
  else
    dense_lu_solve(system->matrix, system->pivots, dense_of(x, size, 1), NULL);
  for (int i = 0; i < size; i++) x[i] *= system->scale[i];
}
