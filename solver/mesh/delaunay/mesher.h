/* The state of Delaunay refinement, which the files of this folder share. The whole plane around the layout is
 * triangulated, free space too, so that edges there are graded like any others. Walls are numbered as the layout's
 * edges, a cell's owner is its figure, and lengths are in steps of the lattice. */
#pragma once

#include "solver/geometry/triangulation.h"
#include "solver/mesh/delaunay.h"

/* New edges are this much shorter than allowed, so that a flaw where two fronts meet does not spread. */
#define FRONT_SHARE 0.85

/* What is known of a vertex beyond its place on the lattice. */
typedef struct {
  vec2 position; /* on a wall: in the drawing's coordinates, unrounded */
  double girth;  /* on a wall: of the smallest figure there; else 0 */
  double size;   /* of the edges wanted here */
  int source;    /* that asks for this size, or −1 */
} mesher_node;

/* Asks for edges of `size` at the distance `reach`, for shorter ones within it, and for ever longer ones beyond. */
typedef struct {
  vec2 at;
  double size, reach;
} size_source;

typedef struct {
  const layout *layout;
  const run_control *control;
  mesh_wish wish;
  arena *pool;
  triangulation plane;
  LIST(mesher_node) nodes; /* one for each vertex */
  LIST(size_source) sources;
  double largest_size, tolerance;
  double *figure_size, *wall_size;
  int spare_vertices; /* the frame's and those in free space, which will not be nodes */
  int_list cavity;    /* work space */
} mesher;

static inline bool is_on_wall(const mesher *m, int v) { return m->nodes.items[v].girth > 0; }

/* The curve that a side is a chord of, or NULL. */
static inline const mesh_curve *curve_at(const mesher *m, int side) {
  const int wall = wall_at(&m->plane, side);
  return wall == NO_WALL || m->layout->edges[wall].curve < 0 ? NULL : &m->layout->curves[m->layout->edges[wall].curve];
}

/* ---- sizing.c: how long edges may be ---- */

/* For the layout's own vertices. */
void sizing_begin(mesher *m);
/* For a vertex that has just been inserted, on the given wall or on NO_WALL. */
void sizing_add_vertex(mesher *m, int v, int wall);
/* The longest that the sides of a cell, or one of them, may be. Infinite where there is no mesh. */
double sizing_of_cell(const mesher *m, int cell_index);
double sizing_of_side(const mesher *m, int side);
/* Into how many parts a side on a wall must be divided. */
double sizing_wall_parts(const mesher *m, int side);

/* ---- insertion.c: new vertices. Each says whether it changed anything. ---- */

/* Splits a side on a wall so that it can be divided evenly into that many parts. A curve's new vertex is on the curve;
 * where another chord is in the way, that one is split instead. */
bool split_wall(mesher *m, int side, double parts);
/* Inserts a point of the circumcircle of a cell, or splits the wall that it comes too near or lies behind. */
bool insert_point(mesher *m, int cell_index, vec2 p);

/* Where along a side its apex lies, from 0 to 1, if the apex is on another wall and makes a flat cap over the middle of
 * the side; else 0. A split there leaves two right angles. */
double cap_foot(const mesher *m, int side);

/* ---- quality.c ---- */

/* Divides the walls by size. */
fembem_status divide_walls(mesher *m, fembem_error *err);
/* Inserts vertices until no cell is too large or too thin. */
fembem_status improve_cells(mesher *m, fembem_error *err);

/* ---- smooth.c ---- */

/* Moves free vertices to where their cells have better shapes, and restores the Delaunay property. */
fembem_status smooth_cells(mesher *m, fembem_error *err);

/* ---- extract.c ---- */

fembem_status extract_mesh(const mesher *m, fembem_mesh **out, fembem_error *err);
