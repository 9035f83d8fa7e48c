/* Symmetric sparse matrices, with both triangles stored. Several may share one pattern. */
#pragma once

/* Row i has the entries start[i] … start[i + 1] − 1, with ascending columns, its diagonal among them. */
typedef struct {
  int size;
  int *start, *column;
} sparse_pattern;

/* y = A x. */
void sparse_apply(const sparse_pattern *pattern, const double *A, const double *x, double *y);
/* Ax = A x and Bx = B x, in one pass. */
void sparse_apply_pair(const sparse_pattern *pattern, const double *A, const double *B, const double *x, double *Ax,
                       double *Bx);
