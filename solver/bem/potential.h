/* The field of a piece's layers, ∫ ∂n_y G w ds − ∫ G φ ds: u_e without u_∞. It keeps its accuracy however near the
 * border a point is. A point on the border, to rounding, gets the limit from free space. At a node,
 * where the gradient has none, it gets that of the smooth layers which the elements stand for. */
#pragma once

#include "solver/base/control.h"
#include "solver/bem/curve.h"

/* The field and (unless NULL) its gradient at many points. */
fembem_status bem_potential(const bem_curve *curve, const double *phi, const double *w, int count, const vec2 *points,
                            const run_control *control, double *u, vec2 *gradient, fembem_error *err);

/* The same at one point as linear forms: u, ∂x u and ∂y u are on_phi[k] · φ + on_w[k] · w for k = 0, 1, 2.
 * All six arrays are overwritten. */
void bem_potential_weights(const bem_curve *curve, vec2 x, double *const on_phi[3], double *const on_w[3]);

/* An estimate for each element of ⟨V(φ − φ_h), φ − φ_h⟩, where φ is the exact flux of the trace w on this polygon. */
fembem_status bem_estimate(const bem_curve *curve, const double *phi, const double *w, double u_infinity,
                           const run_control *control, double *squared_errors, fembem_error *err);
