/* Who borders whom. Side 3t + k of triangle t lies opposite corner k, and runs from corner k + 1 to corner k + 2, with
 * the triangle on its left. */
#pragma once

#include "solver/mesh/mesh.h"

typedef struct {
  int *opposite;     /* for each side: the same edge as the neighbour's side, or −1 on an outline */
  int *marked;       /* for each side: its marked edge, or −1 */
  int *left, *right; /* for each marked edge: the side of the triangle there, or −1 */
} mesh_topology;

static inline int side_from(const fembem_mesh *mesh, int side) { return mesh->triangles[side / 3][(side + 1) % 3]; }
static inline int side_to(const fembem_mesh *mesh, int side) { return mesh->triangles[side / 3][(side + 2) % 3]; }

/* The arrays belong to pool. */
fembem_status mesh_topology_create(const fembem_mesh *mesh, arena *pool, mesh_topology *out, fembem_error *err);
