/* A constrained Delaunay triangulation of a square frame, on a lattice so fine that its rounding does not matter and
 * so coarse that orientation is exact. Sides are numbered as in mesh/topology.h. A wall is a side that never flips. */
#pragma once

#include "solver/base/control.h"
#include "solver/base/list.h"
#include "solver/geometry/box.h"

enum { NO_WALL = -1, FRAME_VERTICES = 4 };

typedef struct {
  int corner[3];
  int across[3]; /* the neighbour's side, or −1 on the frame */
  int wall[3];   /* the caller's number for the wall there, or NO_WALL */
  int owner;     /* the caller's; the parts of a cell inherit it */
  bool listed;   /* it is in `changed` */
} cell;

typedef struct {
  vec2 at;  /* on the lattice: whole numbers */
  int side; /* one that starts here */
} vertex;

/* After a failure of its pool it is still a triangulation, but may not be what was asked for. */
typedef struct {
  arena *pool;
  vec2 origin;
  double scale;          /* lattice steps in a unit of length */
  LIST(vertex) vertices; /* the frame's come first */
  LIST(cell) cells;
  int_list changed;  /* cells that are new or different since the caller cleared their `listed` */
  int_list doubtful; /* sides that may have to flip */
} triangulation;

static inline int next_side(int side) { return side % 3 == 2 ? side - 2 : side + 1; }
static inline int previous_side(int side) { return side % 3 == 0 ? side + 2 : side - 1; }
static inline cell *cell_of(const triangulation *t, int side) { return &t->cells.items[side / 3]; }
static inline int apex_of(const triangulation *t, int side) { return cell_of(t, side)->corner[side % 3]; }
static inline int start_of(const triangulation *t, int side) { return apex_of(t, next_side(side)); }
static inline int end_of(const triangulation *t, int side) { return apex_of(t, previous_side(side)); }
static inline int across(const triangulation *t, int side) { return cell_of(t, side)->across[side % 3]; }
static inline int wall_at(const triangulation *t, int side) { return cell_of(t, side)->wall[side % 3]; }
static inline vec2 vertex_at(const triangulation *t, int v) { return t->vertices.items[v].at; }
/* The next side counter-clockwise that starts at the same vertex, which is not the frame's. */
static inline int next_spoke(const triangulation *t, int side) { return across(t, previous_side(side)); }

static inline vec2 on_lattice(vec2 p) { return (vec2){rint(p.x), rint(p.y)}; }
static inline vec2 to_lattice(const triangulation *t, vec2 p) {
  return on_lattice(scaled(t->scale, sub(p, t->origin)));
}
static inline vec2 from_lattice(const triangulation *t, vec2 p) { return add(t->origin, scaled(1 / t->scale, p)); }

/* ---- Predicates, for points of the lattice inside the frame ---- */

/* 1 if a, b, c run counter-clockwise, −1 if clockwise, and 0 on a line; exactly. */
int orientation(vec2 a, vec2 b, vec2 c);
/* Whether p is inside the circle through the corners of a cell, beyond doubt from rounding. */
bool in_circumcircle(const triangulation *t, int cell_index, vec2 p);
/* Whether p is no farther from the middle than twice the half-width of the bounds. The frame is at four times. */
bool near_the_middle(vec2 p);

/* ---- Building ---- */

typedef struct {
  int from, to; /* points */
} wall_ends;

/* Point i becomes vertex FRAME_VERTICES + i, and walls keep their numbers. Points must be distinct on the lattice, and
 * walls must meet points and each other only at their ends. Every owner is −1. All belongs to pool. */
fembem_status triangulation_create(int point_count, const vec2 *points, int wall_count, const wall_ends *walls,
                                   const run_control *control, arena *pool, triangulation *out, fembem_error *err);

/* ---- Changing ---- */

/* The two cells of the frame. */
bool triangulation_begin(box bounds, arena *pool, triangulation *out);
/* A vertex that is in no cell yet, with room for the cells that it will make. −1 if there is no memory. */
int triangulation_add_vertex(triangulation *t, vec2 at);
/* Puts vertex v into the cell that holds it, inside or on a side that is no wall, and restores the Delaunay property.
 */
void triangulation_insert(triangulation *t, int v, int cell_index);
/* Whether the two cells at a side can be split in four at p, which need not be exactly on it. */
bool triangulation_can_split(const triangulation *t, int side, vec2 p);
void triangulation_split(triangulation *t, int v, int side);
/* Whether the two cells at a side make a convex quadrilateral. */
bool triangulation_can_flip(const triangulation *t, int side);
void triangulation_flip(triangulation *t, int side);
void triangulation_set_wall(triangulation *t, int side, int wall);
/* Flips until there is a side from one vertex to the other, and returns it; −1 if a wall or a vertex is in the way. */
int triangulation_force_side(triangulation *t, int from, int to);
/* Flips the side if it is not Delaunay, and then whatever that or forcing has spoilt. */
void triangulation_restore(triangulation *t, int side);
/* Puts a cell into `changed`. */
void triangulation_list(triangulation *t, int cell_index);
/* The side from one vertex to another, or −1. One of them at most is the frame's. */
int triangulation_find_side(const triangulation *t, int from, int to);
