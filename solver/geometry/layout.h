/* What is left of a drawing after painting: the edges that a mesh must follow, and the names that they carry.
 *
 * A region or a line names the edges of its own outline, unless both their sides are painted by later figures. A hole
 * names the whole border of what is left of it. A later line takes its stretch from all earlier names. An edge with no
 * triangle on either side exists only for the sake of a condition. */
#pragma once

#include "solver/geometry/drawing.h"
#include "solver/geometry/partition.h"

typedef struct {
  int from, to, label;
  int curve;       /* or −1 */
  int left, right; /* the region or the hole with a condition on that side, or −1 */
  bool conditioned;
  double size;  /* the least that its figures ask for, or infinity */
  double girth; /* the least of its figures' */
} layout_edge;

/* What became of a figure, as flags. One that is painted over entirely is refused. */
enum {
  FIGURE_HAS_NO_EFFECT = 1,   /* a hole or line with no condition that touches no region */
  FIGURE_IS_OUTLINE_ONLY = 2, /* a region of which only the outline is left, with its condition */
  FIGURE_CUTS_OWN_NAME = 4    /* a region's outline, with its condition, has that name's area on both sides */
};

typedef struct {
  const drawing *drawing; /* borrowed */
  double tolerance;
  int point_count, edge_count, curve_count, label_count;
  vec2 *points;
  layout_edge *edges;
  mesh_curve *curves;
  int *patch;           /* of each region, below the figure count; −1 for the other figures */
  index_list *areas;    /* for each group: its patches */
  index_list *outlines; /* for each group: its labels */
  unsigned char *fate;  /* of each figure */
} layout;

/* All belongs to pool. */
fembem_status layout_create(const drawing *d, const run_control *control, arena *pool, layout *out, fembem_error *err);

/* For the figure on one side of an edge. */
static inline bool layout_is_meshed(const layout *l, int owner) { return owner >= 0 && l->patch[owner] >= 0; }
static inline bool layout_is_solid(const layout *l, int owner) { return owner >= 0 && l->patch[owner] < 0; }

static inline unsigned layout_solid_sides(const layout *l, int left, int right) {
  return (layout_is_solid(l, left) ? SOLID_LEFT : 0) | (layout_is_solid(l, right) ? SOLID_RIGHT : 0);
}

/* The area that is left of each region, with chords for arcs; 0 for the other figures. */
void layout_figure_areas(const layout *l, double *areas);
