/* Finds the triangles at a point. */
#pragma once

#include "solver/mesh/mesh.h"

typedef struct mesh_locator mesh_locator;

/* Borrows mesh, and belongs to pool. Cheap for a few queries and fast for many, also on strongly graded meshes.
 * NULL if there is no memory. */
mesh_locator *mesh_locator_create(const fembem_mesh *mesh, long expected_queries, arena *pool);

/* Lists up to `most` triangles that are no farther than `reach` from p, and returns how many. Only reads locator. */
int mesh_locate(const mesh_locator *locator, vec2 p, double reach, int most, int *triangles);
