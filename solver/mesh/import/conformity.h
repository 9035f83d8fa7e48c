/* Whether counter-clockwise triangles and loose edges fit together. */
#pragma once

#include "solver/mesh/topology.h"

typedef enum {
  FLAW_NONE,
  FLAW_REPEATED,  /* both triangles have the same nodes */
  FLAW_THREE,     /* `edge` is a side of three triangles or more, `triangle` among them */
  FLAW_OVERLAP,   /* of both triangles; or of `other` and the loose edge `edge`, if `triangle` is −1 */
  FLAW_CROSSING,  /* the loose edge `edge` crosses another */
  FLAW_HANGING,   /* `node` lies inside `edge` */
  FLAW_TWIN_NODES /* `node` is in the place of edge[0] */
} flaw_kind;

typedef struct {
  flaw_kind kind;
  int triangle, other; /* or −1 */
  int node, edge[2];
  vec2 point; /* at the flaw, or near it */
} mesh_flaw;

/* The first flaw found, in about linear time. A node touches an edge if it is within `touching` times its length. */
fembem_status mesh_find_flaw(const fembem_mesh *mesh, const mesh_topology *topology, double touching,
                             const run_control *control, mesh_flaw *out, fembem_error *err);
