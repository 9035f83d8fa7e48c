/* What both kinds of refinement do with the edges that they halve. */
#pragma once

#include "solver/mesh/topology.h"

typedef struct {
  const fembem_mesh *coarse;
  mesh_topology topology;
  /* The new node of each side and of each marked edge, or 0 if it stays whole. Until they are numbered, any other
   * value means that it is to be halved. */
  int *side_middle, *edge_middle;
} edge_splits;

/* With nothing to be halved yet. The arrays belong to pool. */
fembem_status edge_splits_create(const fembem_mesh *coarse, arena *pool, edge_splits *out, fembem_error *err);

/* Numbers the new nodes, and makes the fine mesh but for its triangles and patches. A triangle with k halved sides has
 * room for k + 1 children. The halves of a marked edge follow each other. */
fembem_status edge_splits_apply(edge_splits *splits, const run_control *control, fembem_mesh **fine, fembem_error *err);

/* Once the triangles are there: moves the new nodes of curved edges onto their curves. On failure it frees the mesh and
 * sets it to NULL. */
fembem_status edge_splits_follow_curves(const edge_splits *splits, fembem_mesh **fine, fembem_error *err);

static inline void set_triangle(fembem_mesh *mesh, int t, int a, int b, int c, int patch) {
  mesh->triangles[t][0] = a;
  mesh->triangles[t][1] = b;
  mesh->triangles[t][2] = c;
  mesh->patch[t] = patch;
}
