#include "solver/linalg/factor/front.h"

#include <math.h>
#include <stdint.h>

#include "solver/base/parallel.h"
#include "solver/base/vectors.h"
#include "solver/linalg/factor/panel.h"

enum {
  SMALL_PANEL = 16000, /* up to so many entries of L, the copying inside the BLAS costs more than its kernels gain */
  SHORT_FRONT = 64,    /* up to so many rows, clearing the upper triangle too is quicker than sparing it */
  TILE = 3             /* vectors of a column that an update holds in registers */
};

/* With room for a tile to overrun, and an odd count of cache lines, lest the entries of a row evict each other. */
static int front_stride(const supernode *node) {
  return ((supernode_height(node) + TILE * LANES + LINE - 2) / LINE | 1) * LINE;
}
static int front_width(const supernode *node) { return node->width + interior_below(node); }

size_t front_room(const supernode *node) { return (size_t)front_stride(node) * (front_width(node) + STRIP) + SLACK; }

dense front_clear(const supernode *node, double *room) {
  double *line = room + -((uintptr_t)room / sizeof *room) % LINE;
  const int shift = STRIP - first_strip_width(node->width); /* aligns the rows of every full strip */
  const dense front = {line + shift, supernode_height(node), front_width(node), front_stride(node)};
  if (front.rows <= SHORT_FRONT) {
    vector_zero(front.stride * front.columns, front.at);
  } else {
    for (int j = 0; j < front.columns; j++) vector_zero(front.stride - j, dense_column(front, j) + j);
  }
  return front;
}

/* F(i, j) −= Σ F(i, p) F(j, p) over p < depth, in the strip at `first` and from its diagonal down. */
KERNEL void update_strip(dense F, int first, int depth) {
  for (int i = first; i < F.rows; i += TILE * LANES) {
    lanes sum[STRIP][TILE];
    UNROLLED for (int j = 0; j < STRIP; j++) {
      UNROLLED for (int t = 0; t < TILE; t++) sum[j][t] = LANES_AT(dense_column(F, first + j) + i + t * LANES);
    }
    for (int p = 0; p < depth; p++) {
      const double *L = dense_column(F, p);
      UNROLLED for (int j = 0; j < STRIP; j++) {
        UNROLLED for (int t = 0; t < TILE; t++) sum[j][t] -= LANES_AT(L + i + t * LANES) * L[first + j];
      }
    }
    UNROLLED for (int j = 0; j < STRIP; j++) {
      UNROLLED for (int t = 0; t < TILE; t++) LANES_AT(dense_column(F, first + j) + i + t * LANES) = sum[j][t];
    }
  }
}

/* The Cholesky factor of an updated strip: its triangle T, then the rows under it times T⁻ᵀ. */
KERNEL void factor_strip(dense F, int first, int width) {
  double T[STRIP][STRIP], reciprocal[STRIP];
  UNROLLED for (int j = 0; j < width; j++) {
    double *column = dense_column(F, first + j) + first;
    UNROLLED for (int i = j; i < width; i++) {
      double entry = column[i];
      UNROLLED for (int p = 0; p < j; p++) entry -= T[i][p] * T[j][p];
      if (i == j) reciprocal[j] = 1 / sqrt(entry);
      column[i] = T[i][j] = entry * reciprocal[j];
    }
  }
  for (int i = first + width; i < F.rows; i += LANES) {
    lanes row[STRIP];
    UNROLLED for (int j = 0; j < width; j++) {
      lanes entry = LANES_AT(dense_column(F, first + j) + i);
      UNROLLED for (int p = 0; p < j; p++) entry -= row[p] * T[j][p];
      LANES_AT(dense_column(F, first + j) + i) = row[j] = entry * reciprocal[j];
    }
  }
}

VECTORISED static void eliminate_small(dense F, int width) {
  const int narrow = width % STRIP;
  if (narrow == 1) factor_strip(F, 0, 1);
  if (narrow == 2) factor_strip(F, 0, 2);
  if (narrow == 3) factor_strip(F, 0, 3);
  for (int first = narrow; first < F.columns; first += STRIP) {
    if (first > 0) update_strip(F, first, first < width ? first : width);
    if (first < width) factor_strip(F, first, STRIP);
  }
}

fembem_status front_eliminate(dense front, int width, bool *definite, const dense_run *run) {
  *definite = true;
  if ((size_t)front.rows * width <= SMALL_PANEL) {
    eliminate_small(front, width);
    return FEMBEM_OK;
  }
  const int interior = front.columns - width, trailing = front.rows - front.columns;
  const dense triangle = dense_part(front, 0, 0, width, width);
  const dense L_interior = dense_part(front, width, 0, interior, width);
  const dense L_trailing = dense_part(front, front.columns, 0, trailing, width);
  TRY(dense_cholesky(triangle, definite, run));
  if (!*definite) return FEMBEM_OK;
  TRY(dense_lower_solve(FROM_RIGHT, triangle, TRANSPOSED, dense_part(front, width, 0, interior + trailing, width),
                        run));
  TRY(dense_rank_update(-1, L_interior, AS_IS, 1, dense_part(front, width, width, interior, interior), run));
  return dense_multiply(-1, L_trailing, AS_IS, L_interior, TRANSPOSED, 1,
                        dense_part(front, front.columns, width, trailing, interior), run);
}
