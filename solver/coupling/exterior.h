/* All of free space as one operator S on the nodes of Γ: a dense block for each piece, for a_e = 1. */
#pragma once

#include "solver/bem/steklov.h"
#include "solver/coupling/interface.h"

typedef struct {
  arena memory;
  const interface *gamma;
  bool symmetric;
  far_field_kind far_field;
  steklov **pieces;
  double *infinity; /* the weights e of the outside's nodes in u_∞ = e · w */
  double *work;
} exterior;

fembem_status exterior_create(const field_problem *problem, const interface *gamma, bool symmetric,
                              const run_control *control, exterior **out, fembem_error *err);
void exterior_free(exterior *free_space); /* NULL is fine. */

/* y = S w, or Sᵀ w. A neutral S leaves a constant open; `gauged` adds e eᵀ, which settles it by u_∞ = 0. */
void exterior_apply(exterior *free_space, bool transposed, bool gauged, const double *w, double *y);
/* The same matrix's column for the piece's node j, on the piece's nodes. */
void exterior_column(const exterior *free_space, bool gauged, int piece, int j, double *column);

/* φ on every element and u_∞ in every piece, for the trace w. */
void exterior_layers(const exterior *free_space, const double *w, double *phi, double *u_infinity);
/* The transpose: adds to on_w the weights of w in on_phi · φ + on_infinity · u_∞. */
void exterior_pull_back(const exterior *free_space, const double *on_phi, const double *on_infinity, double *on_w);

/* A constant makes no field in a neutral piece, but its rounding would drown a weak one. This takes one out of each
 * such piece's w and, unless that is NULL, its u_∞. */
void exterior_drop_levels(const exterior *free_space, double *w, double *u_infinity);
