/* Where a point lies: in the mesh, in free space, or in something that is closed off. */
#pragma once

#include "solver/geometry/box_tree.h"
#include "solver/mesh/locate.h"
#include "solver/model.h"
#include "solver/space/space.h"

typedef struct {
  arena memory;
  const discrete_space *space;
  mesh_locator *locator;
  box_tree borders, arcs; /* of the faces' edges, and of the mesh's marked ones with their arcs */
  long expected_queries;
  double extent, reach; /* the mesh's size, and what rounding makes of its coordinates */
  bool *uniform;        /* of each face: it is one electrode, with the same value all over */
} surveyor;

static inline void surveyor_release(surveyor *s) { arena_free(&s->memory); }

/* Makes s, which begins as {0}, fit for this many more points. */
fembem_status surveyor_prepare(surveyor *s, const discrete_space *space, long queries, fembem_error *err);

typedef struct {
  point_home home;
  vec2 point;
  int triangle; /* IN_MESH */
  int piece;    /* IN_FREE_SPACE */
  /* IN_ELECTRODE, or IN_FREE_SPACE on an electrode's surface: the value is u's at s along this edge. Else from is −1.
   */
  int from, to;
  double s;
} site;

/* The plain answer, for pictures. */
site site_of(const surveyor *s, vec2 p);
/* A probe's: a point on a true curve counts as on its polygon, and one on an electrode as on the field's side. On a
 * border it takes one of the patches, or else the latest. */
site probe_site(const surveyor *s, vec2 p, int patch_count, const int *patches);

/* Whether the true field has no bound at this node: a tip, or a corner of an electrode or between materials. */
bool is_sharp_corner(const surveyor *s, int node);
