/* The five norms in Ω. */
#pragma once

#include "solver/norms/norms.h"

typedef struct interior_norms interior_norms;

/* Call interior_norms_free also after a failure. */
fembem_status interior_norms_create(const fembem_mesh *mesh, const known_solution *known, double end,
                                    const run_control *control, interior_norms **out, fembem_error *err);
void interior_norms_free(interior_norms *norms); /* NULL is fine. */

/* Adds the step's share to their squares. */
fembem_status interior_norms_add(interior_norms *norms, const full_step *step, double squares[NORM_COUNT],
                                 fembem_error *err);
