/* The P1 functions of a mesh, with mass M and stiffness A of coefficient 1. Nodes in no triangle play no part. */
#pragma once

#include "solver/linalg/factor.h"
#include "solver/mesh/mesh.h"

typedef struct {
  sparse_pattern pattern;
  double *M, *A;
  factor *mass;    /* of M */
  factor *sobolev; /* of A + βM */
  double beta;
  int *part;                      /* of each node: the first node of its connected part */
  double *part_area, *part_total; /* by that node; the second is work space */
} hat_space;

/* The arrays belong to pool. Call hat_space_release also after a failure. Only a `dual` space has hat_space_lift. */
fembem_status hat_space_create(const fembem_mesh *mesh, bool dual, const run_control *control, arena *pool,
                               hat_space *out, fembem_error *err);
void hat_space_release(hat_space *space);

/* z = (A + M)⁻¹ r. */
void hat_space_lift(hat_space *space, const double *r, double *z);
