/* Seeded random inputs for factor_create, on the graph of a triangulated square grid. */
#pragma once

#include "solver/base/arena.h"
#include "solver/linalg/factor.h"

typedef struct {
  int side;    /* nodes on a side */
  int scalars; /* further unknowns: trailing, and each coupled to about half of the nodes */
  unsigned seed;
} grid_recipe;

/* M and L are semidefinite, and L has the constants of the grid as its null space. The outline is trailing and the
 * rest interior. The scalars couple through M alone. Change any of it before use. */
typedef struct {
  arena pool;
  int size;
  sparse_pattern pattern;
  double *M, *L;
  unsigned char *place;
  vec2 *position;
  double *D_scale; /* D(i, j) is D_scale[i] D_scale[j] times a number of a definite matrix, */
  double D_skew;   /* plus this much of a skew one */
  unsigned short random[3];
  factor_input input;
} grid_system;

grid_system *grid_system_create(grid_recipe recipe);
void grid_system_free(grid_system **system);

/* Uniform in [0, 1). */
double grid_system_random(grid_system *system);
/* K = alpha M + beta L + D, column-major, with the rows and columns of the identity for what is left out. */
double *grid_system_dense(grid_system *system);
/* The largest |b − K x| / (|b| + |K| |x|) of any row that is not left out. */
double grid_system_backward_error(const grid_system *system, const double *b, const double *x);
