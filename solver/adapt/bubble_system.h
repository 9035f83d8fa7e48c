/* A e = r for one bubble on each edge that is not an electrode's, given triangle by triangle. */
#pragma once

#include "solver/space/space.h"

/* Each array has an entry for each side of a triangle. */
typedef struct {
  const discrete_space *space;
  double *residual, *diagonal; /* this triangle's part for the side's bubble */
  double *across;              /* its entry between the other two sides */
} bubble_system;

/* Adds scale times each triangle's part of eᵀ A e. It uses up the residuals. */
fembem_status bubble_system_add_energies(const bubble_system *system, double scale, double *energies,
                                         fembem_error *err);
