/* Any bytes as a Gmsh file. What is read is checked as a mesh, and what passes is refined. */
#include "api/read/gmsh.h"

#include <stdint.h>
#include <stdlib.h>

#include "solver/mesh/refine.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size) {
  const run_control control = {.nodes.most = 1e5};
  SCRATCH(pool);
  fembem_error err;
  gmsh_mesh file;
  imported_mesh imported;
  if (gmsh_read((const char *)bytes, size, &control, &pool, &file, &err) != FEMBEM_OK) return 0;
  for (int i = 0; i < file.arrays.outline_count; i += 2) file.edge_sets[i].conditioned = true;
  if (mesh_import(&file.arrays, &control, &pool, &imported, &err) != FEMBEM_OK) return 0;

  for (int t = 0; t < imported.mesh->triangle_count; t++)
    if (!(triangle_area(imported.mesh, t) > 0) || imported.mesh->patch[t] >= imported.mesh->patch_count) abort();
  fembem_mesh *fine;
  if (mesh_refine_uniformly(imported.mesh, &control, &fine, &err) == FEMBEM_OK) mesh_free(fine);
  mesh_free(imported.mesh);
  return 0;
}
