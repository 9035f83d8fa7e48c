/* One piece of free space with φ and u_∞ eliminated: the dense Steklov matrix S on its nodes.
 *
 *     non-symmetric:   vᵀS w = −⟨φ, v⟩
 *     symmetric:       vᵀS w = ⟨W w, v⟩ − ⟨(½ − K′) φ, v⟩,    ⟨W w, v⟩ = ⟨V w′, v′⟩
 *
 * A neutral piece has ∫ φ = 0 with u_∞ unknown, so that S 1 = 0; any other has u_∞ = 0. Once made, it is only read. */
#pragma once

#include <stddef.h>

#include "solver/base/control.h"
#include "solver/bem/curve.h"

typedef struct steklov steklov;

/* Borrows curve. A piece that is not neutral fails with FEMBEM_INVALID if R is at or below the curve's logarithmic
 * capacity, and the message gives both. A neutral piece works with any R. */
fembem_status steklov_create(const bem_curve *curve, bool symmetric, bool neutral, const run_control *control,
                             steklov **out, fembem_error *err);
void steklov_free(steklov *s); /* NULL is fine. */

/* y = S w, or Sᵀ w. work has room for element_count numbers. */
void steklov_apply(const steklov *s, bool transposed, const double *w, double *y, double *work);
/* Column j of S. */
void steklov_column(const steklov *s, int j, double *column);

/* Writes φ for the trace w, and returns u_∞. */
double steklov_flux(const steklov *s, const double *w, double *phi);
/* The transpose of that: adds to on_w the weights of w in the number on_phi · φ + on_infinity u_∞. */
void steklov_pull_back(const steklov *s, const double *on_phi, double on_infinity, double *on_w);
