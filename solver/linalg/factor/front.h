/* A front is the dense matrix of one supernode: its columns, then those of its interior rows, over all of its rows. */
#pragma once

#include "solver/linalg/dense.h"
#include "solver/linalg/factor/supernodes.h"

/* The numbers that a front needs, with the spare room of the vector loops. */
size_t front_room(const supernode *node);
/* A front in that room, zero on and under its diagonal. */
dense front_clear(const supernode *node, double *room);

/* Replaces the first `width` columns by their Cholesky factor L, and subtracts L Lᵀ from the others. What lies above
 * the diagonal is lost. If a pivot is not positive, *definite is false or the diagonal of L is not a number. */
fembem_status front_eliminate(dense front, int width, bool *definite, const dense_run *run);
