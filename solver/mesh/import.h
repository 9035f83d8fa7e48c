/* A mesh from somebody else's arrays, checked. */
#pragma once

#include "solver/geometry/partition.h"
#include "solver/mesh/mesh.h"

/* A named set of edges. One that is no side of a triangle is a body in free space if the set has a condition, and is
 * dropped otherwise. */
typedef struct {
  int count;
  const int (*ends)[2];
  bool conditioned;
  const char *place;
} edge_set;

/* Everything is borrowed, and counted from 0. */
typedef struct {
  int node_count, triangle_count, area_count, outline_count;
  const vec2 *nodes;
  const int (*triangles)[3];
  const index_list *areas; /* sets of triangles, which may overlap and need not cover all */
  const edge_set *outlines;
  const char *place; /* an error about triangle 7 is at PLACE/triangles/7 */
  /* A file's own numbers, which messages then use; every error is at `place` itself. Both are NULL otherwise. */
  const long *node_tags, *triangle_tags;
} mesh_arrays;

typedef struct {
  fembem_mesh *mesh;    /* the caller's to free */
  index_list *areas;    /* for each area: its patches */
  index_list *outlines; /* for each outline: its labels */
} imported_mesh;

/* Turns clockwise triangles and drops unused nodes; triangles and the other nodes keep their order. Refuses flat,
 * repeated and overlapping triangles, an edge with three, hanging nodes, and parts that touch without sharing nodes.
 * The lists belong to pool. On failure out->mesh is NULL. */
fembem_status mesh_import(const mesh_arrays *given, const run_control *control, arena *pool, imported_mesh *out,
                          fembem_error *err);
