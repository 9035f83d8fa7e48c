/* What a steklov holds. Every piece is a neutral one plus a term of rank one: with the equilibrium density φ_eq, for
 * which V φ_eq is constant and ∫ φ_eq = 1, and with c = Bᵀ φ_eq for B = ½ − K,
 *
 *     φ = Φ w − κ (c · w) φ_eq,    Φ = −V⁻¹ (B − ℓ cᵀ),    ℓ the elements' lengths.
 *
 * A neutral piece has κ = 0 and u_∞ = c · w; any other has κ = 2π / log(R / capacity). Nothing else depends on R, so V
 * is always built with a radius that makes it definite. */
#pragma once

#include <pthread.h>

#include "solver/base/arena.h"
#include "solver/bem/steklov.h"
#include "solver/linalg/dense.h"

struct steklov {
  arena pool;
  const bem_curve *curve;
  bool symmetric, neutral;
  double kappa, *lengths, *equilibrium, *c;

  /* Non-symmetric: Y = −Φ, and no more is kept.
   * Symmetric: V = L Lᵀ, Y = L⁻¹ (B − ℓ cᵀ), so that Φ = −L⁻ᵀ Y, and S = W + Yᵀ Y + κ c cᵀ. */
  dense Y, L, S;
  struct {
    pthread_mutex_t lock;
    double values[];
  } * spare; /* a vector on the elements, for the symmetric pull back */
};
