#include "solver/linalg/sparse.h"

void sparse_apply(const sparse_pattern *pattern, const double *A, const double *x, double *y) {
  const int *start = pattern->start, *column = pattern->column;
  for (int i = 0; i < pattern->size; i++) {
    double sum = 0;
    for (int k = start[i]; k < start[i + 1]; k++) sum += A[k] * x[column[k]];
    y[i] = sum;
  }
}

void sparse_apply_pair(const sparse_pattern *pattern, const double *A, const double *B, const double *x, double *Ax,
                       double *Bx) {
  const int *start = pattern->start, *column = pattern->column;
  for (int i = 0; i < pattern->size; i++) {
    double sum_A = 0, sum_B = 0;
    for (int k = start[i]; k < start[i + 1]; k++) {
      sum_A += A[k] * x[column[k]];
      sum_B += B[k] * x[column[k]];
    }
    Ax[i] = sum_A;
    Bx[i] = sum_B;
  }
}
