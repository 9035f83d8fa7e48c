/* Tells a function that has no integral across some line from one that only jumps, swings or is weakly singular there.
 * Grading cannot: it runs out of cells along the line long before it comes near it. */
#pragma once

#include "solver/fem/cells.h"

/* Fails with FEMBEM_NOT_FINITE if f(·, t) grows like 1 / distance towards a line through this piece of a triangle. */
fembem_status refuse_line_pole(const load_domain *domain, cell c, const space_function *f, double t, fembem_error *err);

/* The failure for a pole of f at a point. */
fembem_status refuse_pole_at(const load_domain *domain, const space_function *f, vec2 point, fembem_error *err);

/* Whether points this far apart in the element are still well apart after rounding. */
bool is_above_rounding(const load_domain *domain, int element, double share_of_side);
