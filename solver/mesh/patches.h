/* The triangles of some patches, as a list. */
#pragma once

#include "solver/mesh/mesh.h"

typedef struct {
  int count, *triangles;
  double area;
} triangle_set;

/* The list belongs to pool. */
fembem_status triangles_of_patches(const fembem_mesh *mesh, int patch_count, const int *patches, arena *pool,
                                   triangle_set *out, fembem_error *err);
