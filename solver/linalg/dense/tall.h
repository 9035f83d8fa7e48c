/* Products with a matrix of very many rows and few columns, in one pass over it. */
#pragma once

#include "solver/linalg/dense.h"

/* y += scale V h. */
fembem_status tall_add(dense V, double scale, const double *h, double *y, const run_control *control,
                       fembem_error *err);
/* Va = Vᵀ a and Vb = Vᵀ b, to the same digits on any number of threads. */
fembem_status tall_dots(dense V, const double *a, const double *b, double *Va, double *Vb, const run_control *control,
                        fembem_error *err);
/* V = V Q, for a square Q. */
fembem_status tall_rotate(dense V, dense Q, const run_control *control, fembem_error *err);
