#include "solver/linalg/dense/substitution.h"

#include "solver/base/parallel.h"
#include "solver/linalg/lanes.h"

enum { STRIP = 4 }; /* columns that are solved for and subtracted together */

/* Fetches row i of the strip that begins at a column. */
KERNEL void prefetch_row(const double *strip, ptrdiff_t stride, int i) {
  UNROLLED for (int j = 0; j < STRIP; j++) __builtin_prefetch(strip + j * stride + i);
}

/* x −= strip y, in the rows first … end − 1. Meanwhile it fetches the strip that comes next. */
KERNEL void subtract_strip(const double *strip, const double *next, ptrdiff_t stride, int first, int end,
                           const double *solved, double *x) {
  const double y[STRIP] = {solved[0], solved[1], solved[2], solved[3]};
  int i = first;
  for (; i + LANES <= end; i += LANES) {
    prefetch_row(next, stride, i);
    lanes sum = LANES_AT(x + i);
    UNROLLED for (int j = 0; j < STRIP; j++) sum -= LANES_AT(strip + j * stride + i) * y[j];
    LANES_AT(x + i) = sum;
  }
  for (; i < end; i++) UNROLLED for (int j = 0; j < STRIP; j++) x[i] -= strip[j * stride + i] * y[j];
}

/* The strip at a column, or the nearest one within T. */
KERNEL const double *strip_near(dense T, int column) {
  return dense_column(T, column < 0 ? 0 : column + STRIP > T.columns ? T.columns - STRIP : column);
}

/* The narrow strip comes last, where it has no rectangle. */
KERNEL void substitute_down(dense L, bool unit, double *x) {
  for (int first = 0; first < L.columns; first += STRIP) {
    const int end = first + STRIP < L.columns ? first + STRIP : L.columns;
    for (int j = first; j < end; j++) {
      if (!unit) x[j] /= dense_column(L, j)[j];
      for (int i = j + 1; i < end; i++) x[i] -= dense_column(L, j)[i] * x[j];
    }
    if (end < L.rows) subtract_strip(dense_column(L, first), strip_near(L, end), L.stride, end, L.rows, x + first, x);
  }
}

KERNEL void substitute_up(dense U, double *x) {
  for (int end = U.columns; end > 0; end -= STRIP) {
    const int first = end > STRIP ? end - STRIP : 0;
    for (int j = end - 1; j >= first; j--) {
      x[j] /= dense_column(U, j)[j];
      for (int i = first; i < j; i++) x[i] -= dense_column(U, j)[i] * x[j];
    }
    if (first > 0)
      subtract_strip(dense_column(U, first), strip_near(U, first - STRIP), U.stride, 0, first, x + first, x);
  }
}

VECTORISED void substitute(dense T, triangle_kind kind, double *x) {
  if (kind == UPPER)
    substitute_up(T, x);
  else
    substitute_down(T, kind == UNIT_LOWER, x);
}

/* x −= stripᵀ x for the strip at `first`, over the rows under its triangle, of which there are whole vectors. */
KERNEL void subtract_transposed_strip(dense L, int first, double *x) {
  const double *next = strip_near(L, first - STRIP);
  lanes sums[STRIP] = {0};
  for (int i = first + STRIP; i < L.rows; i += LANES) {
    prefetch_row(next, L.stride, i);
    UNROLLED for (int j = 0; j < STRIP; j++) sums[j] += LANES_AT(dense_column(L, first + j) + i) * LANES_AT(x + i);
  }
  UNROLLED for (int j = 0; j < STRIP; j++) x[first + j] -= lanes_total(&sums[j]);
}

VECTORISED void substitute_transposed(dense L, double *x) {
  for (int first = L.columns - STRIP; first > -STRIP; first -= STRIP) {
    const int end = first >= 0 ? first + STRIP : L.rows; /* the narrow strip is all done by scalars */
    if (first >= 0) subtract_transposed_strip(L, first, x);
    for (int j = first + STRIP - 1; j >= first && j >= 0; j--) {
      for (int i = j + 1; i < end; i++) x[j] -= dense_column(L, j)[i] * x[i];
      x[j] /= dense_column(L, j)[j];
    }
  }
}
