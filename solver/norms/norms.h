/* The error norms of Egger, Erath and Schorr, summed step by step without the history.
 *
 * P is the L²(Ω) projection onto P1 and Q the mean on each boundary element. M and A are mass and stiffness with
 * coefficient 1. I[·] is the root of the integral over time; a steady problem has the root alone. */
#pragma once

#include "solver/model.h"
#include "solver/norms/known.h"

typedef enum {
  NORM_U_L2,           /* I[‖u − u_h‖²] */
  NORM_U_H1_SEMI,      /* I[‖∇(u − u_h)‖²] */
  NORM_U_L2_PROJ,      /* I[eᵀM e], e = P u − u_h */
  NORM_U_H1_SEMI_PROJ, /* I[eᵀA e] */
  NORM_DT_DUAL,        /* I[rᵀ(A + M)⁻¹ r], r = M ∂t e; infinite if ∂t u is not square-integrable */
  NORM_FLUX_V,         /* I[⟨V(φ − φ_h), φ − φ_h⟩] */
  NORM_FLUX_V_PROJ,    /* I[dᵀV d], d = Q φ − φ_h */
  NORM_ENERGY,         /* √(u_l2² + u_h1_semi² + dt_dual²) + flux_v */
  NORM_ENERGY_PROJ     /* the same of the projected ones */
} norm_kind;
enum { NORM_COUNT = NORM_ENERGY_PROJ + 1 };

typedef struct error_norms error_norms;

/* Borrows all that it is given. The span ends at `end`, which is 0 for a steady problem. */
fembem_status norms_create(const fembem_mesh *mesh, const interface *gamma, const known_solution *known, double end,
                           const run_control *control, error_norms **out, fembem_error *err);
void norms_free(error_norms *norms); /* NULL is fine. */

fembem_status norms_add_step(error_norms *norms, const full_step *step, fembem_error *err);
void norms_values(const error_norms *norms, double values[NORM_COUNT]);

/* About what the norms add to the peak memory of a solve of this size. */
double norms_bytes(double nodes, double interface_elements);
