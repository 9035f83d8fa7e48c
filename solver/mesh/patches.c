#include "solver/mesh/patches.h"

fembem_status triangles_of_patches(const fembem_mesh *mesh, int patch_count, const int *patches, arena *pool,
                                   triangle_set *out, fembem_error *err) {
  SCRATCH(scratch);
  bool *chosen = ARRAY(&scratch, bool, mesh->patch_count);
  if (!chosen) return fail_no_memory(err);
  for (int k = 0; k < patch_count; k++) chosen[patches[k]] = true;
  int count = 0;
  for (int t = 0; t < mesh->triangle_count; t++) count += chosen[mesh->patch[t]];
  *out = (triangle_set){.triangles = ARRAY(pool, int, count)};
  if (!out->triangles) return fail_no_memory(err);
  for (int t = 0; t < mesh->triangle_count; t++)
    if (chosen[mesh->patch[t]]) {
      out->triangles[out->count++] = t;
      out->area += triangle_area(mesh, t);
    }
  return FEMBEM_OK;
}
