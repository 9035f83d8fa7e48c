/* The field energy says little about a region that holds little of it: the wall of an iron shield, a wire in an iron
 * ring, the skin of a conductor. Yet its field, loss and energy are what is asked for. So for steering the refinement,
 * the errors in such a region count against its own energy. */
#pragma once

#include "solver/adapt/estimate.h"

/* Multiplies the triangles' errors, which are parts of `energy`, by weights of 1 or more. An error of `slack` times the
 * tolerance in each patch's own energy then adds up to about the tolerance. */
fembem_status weigh_weak_regions(const solved_case *c, double energy, double slack, error_map *errors,
                                 fembem_error *err);

/* What the relative errors of so many patches may add up to, in tolerances. */
double patch_budget(double slack, double count);
