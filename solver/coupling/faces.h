/* The faces into which outlines and lines with a condition cut the unmeshed plane. Face 0 is the outside. */
#pragma once

#include "solver/mesh/topology.h"
#include "solver/problem/problem.h"

/* An edge with an unmeshed face on its right. */
typedef struct {
  int from, to;
  int side;     /* of the triangle on its left, or −1 */
  int marked;   /* or −1 */
  int boundary; /* the condition on it, or −1 */
  int twin;     /* the same edge the other way, if it has no triangle; or −1 */
  int next;     /* along the face's border */
  int face;
  bool solid; /* the face is the inside of a hole with a condition */
} border_edge;

typedef struct {
  bool free;      /* it is free space */
  bool electrode; /* its whole border is */
  int piece;      /* of Γ, if it is free */
} plane_face;

typedef struct {
  const fembem_mesh *mesh;
  int edge_count, face_count;
  border_edge *edges;
  plane_face *faces;
  /* The edges that run downwards, by the horizontal strips that they meet. */
  int strip_count, *strip_start, *strip_edges;
  double bottom, top;
} plane_faces;

/* Finds the faces, and which of them are free space. The arrays belong to pool. */
fembem_status faces_create(const field_problem *problem, const mesh_topology *topology, arena *pool, plane_faces *out,
                           fembem_error *err);

/* For a point in no triangle: the first edge of its face to the east, or −1 if it sees none and so is outside. */
int faces_edge_east_of(const plane_faces *faces, vec2 p);
