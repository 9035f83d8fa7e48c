#include "solver/linalg/sparse.h"

/* The entry that is to be fetched from memory while row i is worked on. */
static inline int entry_ahead(const sparse_pattern *pattern, int i) {
  enum { ROWS_AHEAD = 72 };
  return pattern->start[i + ROWS_AHEAD < pattern->size ? i + ROWS_AHEAD : i];
}

void sparse_apply(const sparse_pattern *pattern, const double *A, const double *x, double *y) {
  const int *start = pattern->start, *column = pattern->column;
  for (int i = 0; i < pattern->size; i++) {
    __builtin_prefetch(column + entry_ahead(pattern, i));
    __builtin_prefetch(A + entry_ahead(pattern, i));
    double sum = 0;
    for (int k = start[i]; k < start[i + 1]; k++) sum += A[k] * x[column[k]];
    y[i] = sum;
  }
}

void sparse_apply_pair(const sparse_pattern *pattern, const double *A, const double *B, const double *x, double *Ax,
                       double *Bx) {
  const int *start = pattern->start, *column = pattern->column;
  for (int i = 0; i < pattern->size; i++) {
    __builtin_prefetch(column + entry_ahead(pattern, i));
    __builtin_prefetch(A + entry_ahead(pattern, i));
    __builtin_prefetch(B + entry_ahead(pattern, i));
    double sum_A = 0, sum_B = 0;
    for (int k = start[i]; k < start[i + 1]; k++) {
      sum_A += A[k] * x[column[k]];
      sum_B += B[k] * x[column[k]];
    }
    Ax[i] = sum_A;
    Bx[i] = sum_B;
  }
}
