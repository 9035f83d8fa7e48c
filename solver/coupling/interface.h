/* Γ, the whole border of free space: oriented edges, each with its piece of free space on its right. */
#pragma once

#include "solver/bem/curve.h"
#include "solver/coupling/faces.h"

typedef struct {
  int from, to;   /* nodes of the mesh */
  int side;       /* of the triangle on its left (mesh/topology.h), or −1 */
  int marked;     /* the marked edge that it is, or −1 */
  int boundary;   /* the electrode that it lies on, or −1 */
  bool two_sided; /* the same piece is on its left too */
} interface_edge;

/* A connected piece of free space. Its edges, elements and nodes are runs of the interface's. */
typedef struct {
  int first_edge, edge_count, first_element, first_node;
  bem_curve curve; /* its elements number their nodes from first_node */
} free_piece;

typedef struct {
  int piece_count, edge_count, element_count, node_count;
  int split; /* edge e has the elements split · e … split · e + split − 1, in its direction */
  free_piece *pieces;
  interface_edge *edges;
  bem_element *elements;
  int *nodes; /* as nodes of the mesh; one on the border of two pieces is here twice */
} interface;

/* Collects the borders of the free faces, and tells each its piece. The outside, if it is free, is piece 0. The arrays
 * belong to pool. */
fembem_status interface_create(const field_problem *problem, plane_faces *faces, const run_control *control,
                               arena *pool, interface *out, fembem_error *err);

static inline bool interface_is_open(const interface *gamma) {
  return gamma->piece_count > 0 && gamma->pieces[0].curve.unbounded;
}
