/* The figures of a drawing. Later ones paint over earlier ones. */
#pragma once

#include "solver/geometry/box.h"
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
  int group;                /* figures of one name share it; groups are numbered in the order of their last figures */
  const char *name, *place; /* what a message is to call it */
} figure;

typedef struct {
  int count, group_count;
  const figure *figures;
} drawing;

static inline bool figure_is_meshed(const figure *f) { return f->kind != FIGURE_LINE && !f->hole; }

box figure_bounds(const figure *f);
double figure_area(const figure *f);
double figure_perimeter(const figure *f); /* of an ellipse: to half a percent */
/* The scale of a figure for its mesh: its perimeter, but for a comb or a meander only that of a square around it. */
double figure_girth(const figure *f);

box drawing_bounds(const drawing *d);
/* The distance below which two things are taken to touch. */
double drawing_tolerance(const drawing *d);
/* Refuses coordinates that cannot be computed with, and figures too small to be seen. */
fembem_status drawing_check(const drawing *d, fembem_error *err);
