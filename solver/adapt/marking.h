/* Refines a mesh so that its error falls by a given factor, with as few new elements as may be. */
#pragma once

#include "solver/adapt/estimate.h"

/* *out is NULL if nothing can be refined any more. */
fembem_status refine_to_reduce(const discrete_space *space, const error_map *errors, double reduction,
                               fembem_mesh **out, fembem_error *err);
