/* Halves every edge, which cuts each triangle into four. */
#include "solver/mesh/refine.h"

#include "solver/mesh/refine/split.h"

fembem_status mesh_refine_uniformly(const fembem_mesh *mesh, const run_control *control, fembem_mesh **out,
                                    fembem_error *err) {
  *out = NULL;
  SCRATCH(scratch);
  edge_splits splits;
  TRY(edge_splits_create(mesh, &scratch, &splits, err));
  for (int side = 0; side < 3 * mesh->triangle_count; side++) splits.side_middle[side] = true;
  for (int e = 0; e < mesh->edge_count; e++) splits.edge_middle[e] = true;
  TRY(edge_splits_apply(&splits, control, out, err));

  for (int t = 0; t < mesh->triangle_count; t++) {
    const int *corner = mesh->triangles[t], *middle = &splits.side_middle[3 * t];
    set_triangle(*out, 4 * t, corner[0], middle[2], middle[1], mesh->patch[t]);
    set_triangle(*out, 4 * t + 1, middle[2], corner[1], middle[0], mesh->patch[t]);
    set_triangle(*out, 4 * t + 2, middle[1], middle[0], corner[2], mesh->patch[t]);
    set_triangle(*out, 4 * t + 3, middle[0], middle[1], middle[2], mesh->patch[t]);
  }
  return edge_splits_follow_curves(&splits, out, err);
}
