/* V on a border whose elements are cut into slices, for densities ψ with mean 0 on each element. Such a density is a
 * dipole from afar, so only near elements need their slices, and the fine matrix is never made. */
#pragma once

#include "solver/base/arena.h"
#include "solver/base/control.h"
#include "solver/bem/curve.h"

enum { SLICES = 8 };

typedef struct fine_layer fine_layer;

/* It belongs to pool, and borrows curve. */
fembem_status fine_layer_create(const bem_curve *curve, const run_control *control, arena *pool, fine_layer **out,
                                fembem_error *err);

/* The integrals of V ψ over each slice. Slice j of element e is entry SLICES · e + j of both. */
void fine_layer_apply(fine_layer *layer, const double *psi, double *V_psi);

static inline bem_element slice_of(const bem_element *e, int j) {
  return (bem_element){.a = between(e->a, e->b, (double)j / SLICES),
                       .b = between(e->a, e->b, (j + 1.0) / SLICES),
                       .two_sided = e->two_sided};
}
