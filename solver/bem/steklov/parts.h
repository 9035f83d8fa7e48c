/* What a steklov holds. Every piece is a neutral one plus a term of rank one: with the equilibrium density φ_eq, for
 * which V φ_eq is constant and ∫ φ_eq = 1, and with c = Bᵀ φ_eq for B = ½ − K,
 *
 *     φ = −X w − κ (c · w) φ_eq,    X = V⁻¹ (B − ℓ cᵀ),    ℓ the elements' lengths.
 *
 * A neutral piece has κ = 0 and u_∞ = c · w; any other has κ = 2π / log(R / capacity). Nothing else depends on R, so V
 * is always built with a radius that makes it definite. */
#pragma once

#include "solver/base/arena.h"
#include "solver/bem/steklov.h"
#include "solver/linalg/dense.h"

struct steklov {
  arena pool;
  const bem_curve *curve;
  bool symmetric, neutral;
  double kappa, *lengths, *equilibrium, *c;
  dense X;
  dense S; /* only if symmetric */
};
