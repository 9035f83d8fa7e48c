/* Solves with K = A + D, where A is sparse and symmetric, and D is dense on a few "trailing" unknowns.
 *
 * The interior is eliminated by a sparse Cholesky factorisation with the trailing unknowns last. Their Schur complement
 * plus D gets a dense LU or Cholesky factorisation. A solve is a forward sweep, the dense solve and a backward sweep.
 */
#pragma once

#include <stddef.h>

#include "solver/base/control.h"
#include "solver/base/vec2.h"
#include "solver/linalg/sparse.h"

typedef enum { PLACE_INTERIOR, PLACE_TRAILING, PLACE_LEFT_OUT } factor_place;

/* A = alpha M + beta L is definite on the interior, and K is regular. A trailing unknown may have a zero diagonal (a
 * multiplier, a node in no triangle). Either block may be empty, and rows may differ in scale by any factor. */
typedef struct {
  const sparse_pattern *pattern;
  const double *M, *L;
  double alpha, beta;
  const unsigned char *place; /* a factor_place for each unknown */
  const vec2 *position;       /* of each interior unknown, for the ordering */
  /* Adds D to the column-major block; unknown i is its row and column row_of[i], or −1. May be NULL. */
  fembem_status (*add_dense)(void *context, const int *row_of, int size, double *block, fembem_error *err);
  void *context;
  bool symmetric;    /* D is */
  double bytes_held; /* by the caller: control->reserve hears of these plus the factor's own */
} factor_input;

typedef struct factor factor;

/* Keeps nothing of input, and of control only the thread count and `share`, which must outlive the factor. */
fembem_status factor_create(const factor_input *input, const run_control *control, factor **out, fembem_error *err);
void factor_free(factor *f); /* NULL is fine. */

/* Solves K x = b on the unknowns that are not left out; other entries of b are not read, nor those of x written.
 * x may be b. It uses work space in f, so one thread calls it at a time. */
void factor_solve(factor *f, const double *b, double *x);
