/* The projected equation. Multiplied by (Vᵀ K V)⁻¹, and in the Schur basis Q of (Vᵀ K V)⁻¹ Vᵀ M V = Q T Qᵀ, it is
 *
 *     d/dt (T c + R θ) + c − σ (T c + R θ) = 0,
 *
 * so a step of any length is one triangular solve. T is nearly symmetric, and
 * can nearly always be made diagonal as well. The state is θ, then c. */
#pragma once

#include "solver/reduced/krylov.h"

typedef struct {
  const signal_set *signals;
  double sigma;
  dense T, Q, R;
  double *eigenvalues; /* if not NULL, Q holds eigenvectors and T is this diagonal */
  phase_point start;
  int reads; /* of the signals' table so far */
} small_model;

/* For the basis as it stands; sets b->broken if that fails. The arrays belong to pool. */
fembem_status small_model_create(krylov_basis *b, const signal_set *signals, arena *pool, small_model *out,
                                 fembem_error *err);
/* A system for one run from the start. It borrows the model. */
step_system small_system(small_model *small);
