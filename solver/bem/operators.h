/* Galerkin matrices of the layer operators, column by column. */
#pragma once

#include "solver/base/control.h"
#include "solver/bem/curve.h"

/* V (elements × elements, both triangles) and B = ½ − K (elements × nodes), tested with P0. B may be NULL.
 * B 1 is exact to rounding. */
fembem_status bem_assemble(const bem_curve *curve, const run_control *control, double *V, double *B, fembem_error *err);

/* ∫_e ∫_f (x − y) / |x − y|² ds_y ds_x for e ≠ f: 2π times the force on a unit layer on e from one on f. */
vec2 bem_mutual_force(const bem_element *e, const bem_element *f);
