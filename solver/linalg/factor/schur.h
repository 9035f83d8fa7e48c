/* What the elimination of the interior leaves on the trailing unknowns. */
#pragma once

#include "solver/linalg/dense.h"
#include "solver/linalg/factor/supernodes.h"

/* The work space of schur_subtract. */
double schur_bytes(const supernode_tree *tree, int threads);

/* block −= L Lᵀ in its lower triangle, where L is the trailing rows of the packed factor. */
fembem_status schur_subtract(const supernode_tree *tree, const double *values, dense block, const dense_run *run);
