/* The two norms of φ on the border of one piece of free space. */
#pragma once

#include "solver/norms/norms.h"

typedef struct flux_norms flux_norms;

/* It belongs to pool, and borrows the rest. */
fembem_status flux_norms_create(const free_piece *piece, const datum *phi, double end, const run_control *control,
                                arena *pool, flux_norms **out, fembem_error *err);

/* Adds the step's share to their squares. */
fembem_status flux_norms_add(flux_norms *norms, const full_step *step, double squares[NORM_COUNT], fembem_error *err);
