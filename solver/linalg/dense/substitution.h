/* Dense triangular solves with one right-hand side, which every time step needs. The BLAS's own do not prefetch. */
#pragma once

#include "solver/linalg/dense.h"

typedef enum { LOWER, UNIT_LOWER, UPPER } triangle_kind;

/* x = T⁻¹ x, for that triangle of the view. */
void substitute(dense T, triangle_kind kind, double *x);
/* x = L⁻ᵀ x, for the lower triangle. */
void substitute_transposed(dense L, double *x);
