/* The gradient at a point of the mesh, from a quadratic fitted to the nodal values around it. The fit stays in the
 * triangle's own patch, and on its side of any thin electrode. */
#pragma once

#include "solver/space/space.h"

enum { STENCIL_MOST = 32 };

/* ∇u ≈ Σ weights[k] u(nodes[k]); exact for a linear u, and for a quadratic one where the patch is wide enough. */
typedef struct {
  int count, nodes[STENCIL_MOST];
  vec2 weights[STENCIL_MOST];
} gradient_stencil;

void recover_gradient(const discrete_space *space, int triangle, vec2 p, gradient_stencil *out);
