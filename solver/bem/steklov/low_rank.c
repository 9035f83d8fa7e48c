/* The adaptive range finder of Halko, Martinsson and Tropp (SIAM Review 53, 2011): products of A with random vectors
 * are added to an orthonormal basis Q until several in a row bring nothing new. Then A = Q (Aᵀ Q)ᵀ. */
#include "solver/bem/steklov/low_rank.h"

#include <lapacke.h>
#include <math.h>
#include <stdint.h>

/* Samples are taken this many at a time, and so many of them must be spare. */
enum { SAMPLES = 32, SPARE_SAMPLES = 5 };

static const double ENTRY_ERROR = 4e-15;

/* The same numbers in every run, with mean 0 and variance 1. */
static double next_random(uint64_t *state) {
  *state = *state * 6364136223846793005ULL + 1442695040888963407ULL;
  return (double)(int64_t)*state * 0x1p-63 * sqrt(3);
}

static void divide_rows(dense A, const double *scale) {
  for (int j = 0; j < A.columns; j++) {
    double *column = dense_column(A, j);
#pragma omp simd
    for (int i = 0; i < A.rows; i++) column[i] /= scale[i];
  }
}

/* Makes Y an orthonormal basis of what it holds beyond Q and above the tolerance. overlap is work space. */
static fembem_status orthonormalise(dense Q, dense *Y, double tolerance, double *overlap, const dense_run *run) {
  if (Q.columns > 0) {
    const dense H = dense_of(overlap, Q.columns, Y->columns);
    TRY(dense_multiply(1, Q, TRANSPOSED, *Y, AS_IS, 0, H, run));
    TRY(dense_multiply(-1, Q, AS_IS, H, AS_IS, 1, *Y, run));
  }
  enum { WORK = 3 * SAMPLES + 1 };
  int pivots[SAMPLES] = {0}, rank = 0;
  double reflectors[SAMPLES], work[WORK];
  LAPACKE_dgeqp3_work(LAPACK_COL_MAJOR, Y->rows, Y->columns, Y->at, Y->stride, pivots, reflectors, work, WORK);
  while (rank < Y->columns && !(fabs(dense_column(*Y, rank)[rank]) <= tolerance)) rank++;
  LAPACKE_dorgqr_work(LAPACK_COL_MAJOR, Y->rows, rank, rank, Y->at, Y->stride, reflectors, work, WORK);
  Y->columns = rank;
  return FEMBEM_OK;
}

/* A = (row_scale Q) (Aᵀ (Q / row_scale))ᵀ. */
static fembem_status project(dense A, dense Q, const double *row_scale, const dense_run *run, arena *pool,
                             low_rank *out) {
  const int rank = Q.columns;
  out->U = dense_of(ARRAY(pool, double, (size_t)A.rows *rank), A.rows, rank);
  out->W = dense_of(ARRAY(pool, double, (size_t)A.columns *rank), A.columns, rank);
  if (pool->failed) return fail_no_memory(run->err);
  for (int j = 0; j < rank; j++)
    for (int i = 0; i < A.rows; i++) dense_column(out->U, j)[i] = row_scale[i] * dense_column(Q, j)[i];
  divide_rows(Q, row_scale);
  return dense_multiply(1, A, TRANSPOSED, Q, AS_IS, 0, out->W, run);
}

fembem_status low_rank_find(dense A, const double *row_scale, const double *column_scale, const dense_run *run,
                            arena *pool, low_rank *out) {
  *out = (low_rank){0};
  const int most_rank = (A.rows < A.columns ? A.rows : A.columns) / 3;
  const double tolerance = ENTRY_ERROR * sqrt((double)A.rows * A.columns);
  SCRATCH(scratch);
  const dense random = dense_of(ARRAY(&scratch, double, (size_t)A.columns *SAMPLES), A.columns, SAMPLES);
  double *overlap = ARRAY(&scratch, double, (size_t)most_rank *SAMPLES);
  dense Q = dense_of(NULL, A.rows, 0);
  uint64_t state = 1;
  while (Q.columns <= most_rank && Q.columns + SAMPLES <= A.rows) {
    Q.at = arena_resize(&scratch, Q.at, (size_t)A.rows * (Q.columns + SAMPLES), sizeof(double));
    if (scratch.failed) return fail_no_memory(run->err);
    for (int i = 0; i < A.columns * SAMPLES; i++) random.at[i] = next_random(&state);
    divide_rows(random, column_scale);
    dense Y = dense_part(Q, 0, Q.columns, A.rows, SAMPLES);
    TRY(dense_multiply(1, A, AS_IS, random, AS_IS, 0, Y, run));
    divide_rows(Y, row_scale);
    TRY(orthonormalise(Q, &Y, tolerance, overlap, run));
    /* Small columns were scaled up, and with them what rounding had left of Q. */
    if (Q.columns > 0 && Y.columns > 0) TRY(orthonormalise(Q, &Y, 0.1, overlap, run));
    Q.columns += Y.columns;
    if (Y.columns <= SAMPLES - SPARE_SAMPLES) return project(A, Q, row_scale, run, pool, out);
  }
  return FEMBEM_OK;
}
