/* Gmsh's MSH formats 2.2 and 4.1, as text or binary. */
#pragma once

#include "solver/mesh/import.h"

typedef struct {
  const char *name; /* or NULL */
  int number;
} gmsh_group;

typedef struct {
  mesh_arrays arrays;                 /* for mesh_import, which checks the geometry */
  edge_set *edge_sets;                /* the arrays' outlines; none has a condition yet */
  const gmsh_group *areas, *outlines; /* physical surfaces and curves, by ascending number */
  int warning_count;
  const char *warnings[2]; /* sentences */
} gmsh_mesh;

/* All belongs to pool. A message does not name the file. */
fembem_status gmsh_read(const char *bytes, size_t size, const run_control *control, arena *pool, gmsh_mesh *out,
                        fembem_error *err);
