/* A problem laid on its mesh: all that is known before a matrix is made. */
#pragma once

#include "solver/coupling/interface.h"
#include "solver/fem/loads.h"
#include "solver/fem/materials.h"

/* Where a condition holds. Edges that face neither a triangle nor free space are left out, but their nodes are not. */
typedef struct {
  int edge_count, node_count;
  load_segment *edges;   /* between nodes of the mesh, with Ω on their left */
  int *marked;           /* of each edge */
  double (*transfer)[3]; /* of each edge: ∫ k λ₀², ∫ k λ₀ λ₁ and ∫ k λ₁², if the condition has a k */
  int *nodes;
  double *x, *y, *nx, *ny; /* of each node */
  double *length;          /* half of each node's edges */
  /* Of a node that several electrodes have: this one's part in its flux (by length), and in its value (equal). */
  double *flux_share, *value_share;
} boundary_part;

static inline double boundary_length(const boundary_part *part) {
  double length = 0;
  for (int i = 0; i < part->node_count; i++) length += part->length[i];
  return length;
}

static inline box boundary_bounds(const boundary_part *part) {
  box bounds = box_empty();
  for (int i = 0; i < part->node_count; i++) bounds = box_including(bounds, (vec2){part->x[i], part->y[i]});
  return bounds;
}

typedef enum {
  ROLE_FREE,
  ROLE_PRESCRIBED,
  ROLE_TIED /* it is 0, so that the node has the value of its anchor; with no anchor, the node is not used */
} unknown_role;

/* The unknowns z are one for each node, then the scalars. Node i has the value u_i = z_i + u_anchor(i). */
typedef struct {
  int size, prescribed_count;
  unsigned char *role;
  int *anchor;           /* of each node, or −1; NULL if none has one */
  int *prescribed;       /* the prescribed nodes */
  int *prescribed_index; /* of each node: its place among those, or −1 */
  /* Of each triangle, or −1: its conductor's Φ = ∫ U dt, or its voltage-driven coil's multiplier −I, which the unknown
   * mean(u) follows. NULL if there are no circuits. */
  int *scalar;
  bool *is_flux_linkage; /* of each scalar: it is a Φ */
} unknown_map;

typedef struct {
  double area, conductance; /* ∫ 1 and ∫ c */
  int scalar;               /* its one scalar unknown, or −1 */
} circuit_part;

/* A node at which two electrodes meet with different values. */
typedef struct {
  int node, boundaries[2];
} value_jump;

typedef struct {
  field_problem problem;
  const fembem_mesh *mesh;
  const run_control *control;
  mesh_topology topology;
  plane_faces faces;
  interface gamma;
  materials material;
  boundary_part *boundaries;
  circuit_part *circuits;
  unknown_map unknowns;
  int value_jump_count;
  value_jump *value_jumps;
} discrete_space;

/* The arrays belong to pool. */
fembem_status space_create(const field_problem *problem, const run_control *control, arena *pool, discrete_space *out,
                           fembem_error *err);

/* The coefficient k of the field's energy, in each triangle. */
static inline const double *field_coefficient(const discrete_space *space) {
  return space->problem.equation == EQUATION_RELAXATION ? space->material.capacity : space->material.diffusion;
}

/* Whether a triangle's a differs from that of free space. */
static inline bool is_permeable(const discrete_space *space, int t) {
  const double a_e = space->problem.exterior.coefficient;
  return fabs(space->material.diffusion[t] - a_e) > 1e-9 * a_e;
}

/* The side of a triangle that a marked edge is, or −1. */
static inline int marked_side(const mesh_topology *topology, int marked) {
  return topology->left[marked] >= 0 ? topology->left[marked] : topology->right[marked];
}

/* ∫ k along an edge, as its coupling of the two ends sees it; 0 if the condition has no k. */
static inline double transfer_on(const boundary_part *part, int e) {
  return part->transfer ? 6 * part->transfer[e][1] : 0;
}

static inline point_batch points_of(const boundary_part *part) {
  return (point_batch){part->node_count, part->x, part->y, part->nx, part->ny};
}

/* ---- The steps of space_create, and what the later stages ask of it ---- */

fembem_status space_find_boundaries(discrete_space *space, arena *pool, fembem_error *err);
fembem_status space_check_contacts(discrete_space *space, arena *pool, fembem_error *err);
fembem_status space_map_unknowns(discrete_space *space, arena *pool, fembem_error *err);

/* Replaces *worst if the mesh overlooks more of a coefficient, or of an electrode's value. */
fembem_status space_find_narrow_feature(const discrete_space *space, narrow_feature *worst, fembem_error *err);

/* Decides from connectivity whether the answer is unique, with or without the help of the mass. If only u_∞ = 0 can fix
 * the constant of the part around the outside, *gauged is true, and `adrift` (unless NULL) marks that part's nodes. */
fembem_status space_check_uniqueness(const discrete_space *space, bool with_mass, bool *gauged, bool *adrift,
                                     fembem_error *err);
