/* Triangular solves with the packed factor L, over a range of its supernodes. x is in the factor's numbering. */
#pragma once

#include "solver/linalg/factor/supernodes.h"

/* How far the sweeps prefetch, in numbers. The values need this much spare room on either side, holding zeros. */
enum { SWEEP_REACH = 1024 };

/* The numbers of work space that a sweep needs. */
size_t sweep_room(const supernode_tree *tree);

/* Solves for the range's columns of L⁻¹ x, and takes their share off the later rows. For a row i from `shared` on,
 * that is taken off spill[i − shared] in place of x[i], so that threads need not write to the same place. */
void sweep_forward(const supernode *nodes, supernode_range range, const double *values, double *x, int shared,
                   double *spill, double *work);
/* Solves for the range's columns of L⁻ᵀ x, given the later ones. */
void sweep_backward(const supernode *nodes, supernode_range range, const double *values, double *x, double *work);
