/* A triangle mesh, with the edges that carry a label or follow a curve. */
#pragma once

#include "solver/base/arena.h"
#include "solver/base/control.h"
#include "solver/geometry/box.h"

/* An ellipse along the axes, on which refinement puts new nodes. */
typedef struct {
  vec2 center, radii;
} mesh_curve;

enum { SOLID_LEFT = 1, SOLID_RIGHT = 2 };

/* A marked edge. It is a side of two triangles, of one, or of none (a body in free space). */
typedef struct {
  int from, to;
  int label;      /* below label_count, or −1 */
  int curve;      /* below curve_count, or −1 for a straight edge */
  unsigned solid; /* the sides that are the inside of a hole with a condition */
} mesh_edge;

/* Every node is in a triangle or a marked edge, and no edge is marked twice. An outline need not be marked.
 * A patch is a set of triangles with the same names, and a label a set of edges with the same names. Patches are
 * numbered in painter's order, and may be empty. There may be no triangle at all. */
struct fembem_mesh {
  arena memory;
  int node_count, triangle_count, edge_count, curve_count, patch_count, label_count;
  vec2 *nodes;
  int (*triangles)[3]; /* counter-clockwise */
  int *patch;          /* of each triangle */
  mesh_edge *edges;
  mesh_curve *curves;
};

/* A zeroed mesh with arrays of these sizes, or NULL. */
fembem_mesh *mesh_allocate(int nodes, int triangles, int edges, int curves);
void mesh_free(fembem_mesh *mesh); /* NULL is fine. */

/* Coordinates are below this, and sizes above its inverse, so that no product of a few of them overflows. */
#define MESH_RANGE 1e30
static inline bool point_is_in_range(vec2 p) { return fabs(p.x) <= MESH_RANGE && fabs(p.y) <= MESH_RANGE; }

/* Refuses more nodes than the control allows, or than an int can number the sides of. */
fembem_status mesh_check_size(const run_control *control, double nodes, fembem_error *err);
/* The same for a mesh that has this many nodes so far; and gives the caller a chance to cancel. */
fembem_status mesh_check_growth(const run_control *control, double nodes, fembem_error *err);

/* Fails if the rounding of its nodes has left a triangle with no area. */
fembem_status mesh_check_areas(const fembem_mesh *mesh, fembem_error *err);

/* Multiplies every length. */
void mesh_scale(fembem_mesh *mesh, double factor);

static inline double triangle_area(const fembem_mesh *mesh, int t) {
  const int *corner = mesh->triangles[t];
  const vec2 a = mesh->nodes[corner[0]];
  return cross(sub(mesh->nodes[corner[1]], a), sub(mesh->nodes[corner[2]], a)) / 2;
}

box mesh_bounds(const fembem_mesh *mesh);
double mesh_longest_edge(const fembem_mesh *mesh);
/* Adds up the area of each patch. */
void mesh_patch_areas(const fembem_mesh *mesh, double *areas);
