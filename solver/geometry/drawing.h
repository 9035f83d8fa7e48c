/* The shapes of a drawing. Later ones paint over earlier ones. */
#pragma once

#include "solver/mesh/mesh.h"

typedef enum { FIGURE_POLYGON, FIGURE_ELLIPSE, FIGURE_LINE } figure_kind;

/* Everything is borrowed. */
typedef struct {
  figure_kind kind;
  int point_count;
  const vec2 *points; /* of a polygon (in either direction, closed or not) or a line */
  mesh_curve ellipse;
  bool hole;
  bool conditioned;         /* it has a boundary condition, and so exists also where no triangle touches it */
  double size;              /* the longest edge in it and on its outline, or 0 */
  const char *name, *place; /* what a message is to call it */
} figure;

typedef struct {
  int count;
  const figure *figures;
} drawing;
