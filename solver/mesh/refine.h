/* Conforming refinement. Children inherit patch, label, curve and solid sides, and old nodes keep their numbers.
 * A new node of a curved edge moves onto its curve, as far as the triangles around it allow. */
#pragma once

#include "solver/mesh/mesh.h"

/* Splits every triangle in four and every marked edge in two. */
fembem_status mesh_refine_uniformly(const fembem_mesh *mesh, const run_control *control, fembem_mesh **out,
                                    fembem_error *err);

/* Bisects triangle t at least triangle_depth[t] times over (each time halves the area), and marked edge e at least
 * edge_depth[e] times over (each time halves the length). Angles stay bounded below however often it is applied. */
fembem_status mesh_bisect(const fembem_mesh *mesh, const unsigned char *triangle_depth, const unsigned char *edge_depth,
                          const run_control *control, fembem_mesh **out, fembem_error *err);
