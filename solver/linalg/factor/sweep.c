/* A sweep reads each entry of the factor once, so its pace is that of the memory. Each supernode gathers its entries
 * of x into a dense vector w, and then streams its panel strip by strip. */
#include "solver/linalg/factor/sweep.h"

#include "solver/base/parallel.h"
#include "solver/linalg/factor/panel.h"

size_t sweep_room(const supernode_tree *tree) { return (size_t)tree->tallest + SLACK; }

KERNEL void prefetch_tile(const double *tile, int width) {
  UNROLLED for (int k = 0; k < width * LANES; k += LINE) __builtin_prefetch(tile + k);
}

/* Whole vectors are stored, since a vector load has to wait long for separate numbers. */
KERNEL void store_strip(const double y[STRIP], double *w) {
  UNROLLED for (int i = 0; i < STRIP; i += LANES) {
    lanes part = {0};
    UNROLLED for (int k = 0; k < LANES; k++) part[k] = y[i + k];
    LANES_AT(w + i) = part;
  }
}

/* w −= tile y. */
KERNEL void subtract_tile(const double *tile, ptrdiff_t rows, int width, const double *y, double *w) {
  prefetch_tile(tile + SWEEP_REACH, width);
  lanes sum = LANES_AT(w);
  UNROLLED for (int j = 0; j < width; j++) sum -= LANES_AT(tile + j * rows) * y[j];
  LANES_AT(w) = sum;
}

/* y = T⁻¹ (x + w) in place of x, and then w −= R y under it, for the strip's triangle T and rectangle R. */
KERNEL void forward_strip(const double *T, int width, int below, double *x, double *w) {
  double y[STRIP];
  UNROLLED for (int i = 0; i < width; i++) {
    double sum = x[i] + w[i];
    UNROLLED for (int j = 0; j < i; j++) sum -= T[in_triangle(i, j)] * y[j];
    x[i] = y[i] = sum * T[in_triangle(i, i)];
  }
  const double *R = T + in_triangle(width, 0);
  const ptrdiff_t full = in_full_tiles(below);
  for (ptrdiff_t i = 0; i < full; i += LANES) subtract_tile(R + i * width, LANES, width, y, w + width + i);
  subtract_tile(R + full * width, below - full, width, y, w + width + full);
}

VECTORISED void sweep_forward(const supernode *nodes, supernode_range range, const double *values, double *x,
                              int shared, double *spill, double *work) {
  for (const supernode *node = nodes + range.first; node < nodes + range.end; node++) {
    const int width = node->width, height = supernode_height(node), narrow = width % STRIP, *rows = node->rows;
    const double *strip = values + node->offset;
    double *own = x + node->first, *w = work + STRIP - narrow;
    for (int i = 0; i < height + STRIP; i += 2 * LANES) LANES_AT(work + i) = LANES_AT(work + i + LANES) = (lanes){0};
    if (narrow == 1) forward_strip(strip, 1, height - 1, own, w);
    if (narrow == 2) forward_strip(strip, 2, height - 2, own, w);
    if (narrow == 3) forward_strip(strip, 3, height - 3, own, w);
    for (int j = narrow; j < width; j += STRIP)
      forward_strip(strip + trapezoid_size(height, j), STRIP, height - j - STRIP, own + j, w + j);

    int unshared = node->below;
    for (; unshared > 0 && rows[unshared - 1] >= shared; unshared--)
      spill[rows[unshared - 1] - shared] += w[width + unshared - 1];
    UNROLLED for (int i = 0; i < unshared; i++) x[rows[i]] += w[width + i];
  }
}

/* Adds the terms of tileᵀ w to the sums. */
KERNEL void add_tile(const double *tile, ptrdiff_t rows, int width, const double *w, lanes *sums) {
  prefetch_tile(tile - SWEEP_REACH, width);
  UNROLLED for (int j = 0; j < width; j++) sums[j] += LANES_AT(tile + j * rows) * LANES_AT(w);
}

/* x = T⁻ᵀ (x − Rᵀ w), with the entries of w under the strip. The result goes into w as well. */
KERNEL void backward_strip(const double *T, int width, int below, double *x, double *w) {
  const double *R = T + in_triangle(width, 0);
  const ptrdiff_t full = in_full_tiles(below);
  lanes sums[STRIP] = {0};
  add_tile(R + full * width, below - full, width, w + width + full, sums);
  for (ptrdiff_t i = full - LANES; i >= 0; i -= LANES) add_tile(R + i * width, LANES, width, w + width + i, sums);
  double y[STRIP];
  UNROLLED for (int j = width - 1; j >= 0; j--) {
    double sum = x[j] - lanes_total(&sums[j]);
    UNROLLED for (int i = width - 1; i > j; i--) sum -= T[in_triangle(i, j)] * y[i];
    x[j] = y[j] = sum * T[in_triangle(j, j)];
  }
  if (width == STRIP) store_strip(y, w);
}

/* w = x on the rows, followed by zeros that cancel what the vector loops read beyond a column. */
KERNEL void gather(const double *x, const int *rows, int count, double *w) {
  const int full = in_full_tiles(count);
  lanes part = {0}, last = {0};
  for (int i = 0; i < full; i += LANES) {
    UNROLLED for (int k = 0; k < LANES; k++) part[k] = x[rows[i + k]];
    LANES_AT(w + i) = part;
  }
  UNROLLED for (int k = 0; k < LANES - 1; k++) last[k] = full + k < count ? x[rows[full + k]] : 0;
  LANES_AT(w + full) = last;
}

VECTORISED void sweep_backward(const supernode *nodes, supernode_range range, const double *values, double *x,
                               double *work) {
  for (int s = range.end - 1; s >= range.first; s--) {
    const supernode *node = &nodes[s];
    const int width = node->width, height = supernode_height(node), narrow = width % STRIP;
    const double *strip = values + node->offset;
    double *own = x + node->first, *w = work + STRIP - narrow;
    gather(x, node->rows, node->below, w + width);
    for (int j = width - STRIP; j >= 0; j -= STRIP)
      backward_strip(strip + trapezoid_size(height, j), STRIP, height - j - STRIP, own + j, w + j);
    if (narrow == 1) backward_strip(strip, 1, height - 1, own, w);
    if (narrow == 2) backward_strip(strip, 2, height - 2, own, w);
    if (narrow == 3) backward_strip(strip, 3, height - 3, own, w);
  }
}
