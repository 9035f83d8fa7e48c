/* What tests ask of a mesh. */
#pragma once

#include "solver/mesh/mesh.h"

/* NULL if the triangles are counter-clockwise and fit together, every node is used, and every border of a patch is a
 * marked edge; else what is wrong. */
const char *mesh_complaint(const fembem_mesh *mesh);

/* In degrees. */
double triangle_least_angle(const fembem_mesh *mesh, int t);
double mesh_least_angle(const fembem_mesh *mesh);

/* The largest distance of a curved edge's end from its curve. */
double mesh_distance_from_curves(const fembem_mesh *mesh);

/* The areas of the patches with arcs for their curved edges. */
void mesh_curved_areas(const fembem_mesh *mesh, double *areas);
