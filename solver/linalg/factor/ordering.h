/* An order of elimination that keeps the Cholesky factor of a mesh's matrix small. */
#pragma once

#include "solver/linalg/factor.h"

/* Lists the interior unknowns in `order`. Positions only guide the search: any will give a valid order. */
fembem_status order_interior(const factor_input *input, const run_control *control, int *order, fembem_error *err);
