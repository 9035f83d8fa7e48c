/* The local operations of a triangulation. */
#include "solver/geometry/triangulation.h"

#include <float.h>
#include <stdint.h>

/* The bounds reach from −HALF_WIDTH to HALF_WIDTH at most. Differences of coordinates are then exact in a double, and
 * their products in 128 bits. */
static const double HALF_WIDTH = 0x1p46;

int orientation(vec2 a, vec2 b, vec2 c) {
  const vec2 u = sub(b, a), v = sub(c, a);
  const double left = u.x * v.y, right = u.y * v.x;
  if (fabs(left - right) > 2 * DBL_EPSILON * (fabs(left) + fabs(right))) return left > right ? 1 : -1;
  const __int128 exact = (__int128)(int64_t)u.x * (int64_t)v.y - (__int128)(int64_t)u.y * (int64_t)v.x;
  return (exact > 0) - (exact < 0);
}

static double cross_bound(vec2 a, vec2 b) { return fabs(a.x * b.y) + fabs(a.y * b.x); }

/* A doubtful case counts as outside. So every flip truly lowers the lifted surface, and flipping ends. */
bool in_circumcircle(const triangulation *t, int cell_index, vec2 p) {
  const int *corner = t->cells.items[cell_index].corner;
  const vec2 a = sub(vertex_at(t, corner[0]), p), b = sub(vertex_at(t, corner[1]), p);
  const vec2 c = sub(vertex_at(t, corner[2]), p);
  const double determinant = dot(a, a) * cross(b, c) + dot(b, b) * cross(c, a) + dot(c, c) * cross(a, b);
  if (determinant <= 0) return false;
  const double terms = dot(a, a) * cross_bound(b, c) + dot(b, b) * cross_bound(c, a) + dot(c, c) * cross_bound(a, b);
  return determinant > 8 * DBL_EPSILON * terms;
}

bool near_the_middle(vec2 p) { return fabs(p.x) <= 2 * HALF_WIDTH && fabs(p.y) <= 2 * HALF_WIDTH; }

void triangulation_list(triangulation *t, int cell_index) {
  if (t->cells.items[cell_index].listed) return;
  t->cells.items[cell_index].listed = true;
  APPEND(t->pool, t->changed, cell_index);
}

/* A side of the polygon that an operation fills anew. */
typedef struct {
  int from, to, across, wall, owner;
} rim;

static rim rim_at(const triangulation *t, int side) {
  return (rim){start_of(t, side), end_of(t, side), across(t, side), wall_at(t, side), cell_of(t, side)->owner};
}

static void join(triangulation *t, int side, int other, int wall) {
  cell_of(t, side)->across[side % 3] = other;
  cell_of(t, side)->wall[side % 3] = wall;
  if (other < 0) return;
  cell_of(t, other)->across[other % 3] = side;
  cell_of(t, other)->wall[other % 3] = wall;
}

/* Makes a cell of an apex and a rim, which becomes its side 0. */
static void raise_cell(triangulation *t, int index, int apex, rim base) {
  cell *c = &t->cells.items[index];
  c->corner[0] = apex;
  c->corner[1] = base.from;
  c->corner[2] = base.to;
  c->owner = base.owner;
  for (int k = 0; k < 3; k++) t->vertices.items[c->corner[(k + 1) % 3]].side = 3 * index + k;
  join(t, 3 * index, base.across, base.wall);
  triangulation_list(t, index);
}

static int new_cell(triangulation *t) {
  t->cells.items[t->cells.count].listed = false;
  return t->cells.count++;
}

bool triangulation_begin(box bounds, arena *pool, triangulation *out) {
  int exponent;
  frexp(box_extent(bounds) / 2, &exponent);
  *out = (triangulation){.pool = pool, .origin = box_center(bounds), .scale = ldexp(HALF_WIDTH, -exponent)};
  const vec2 corners[FRAME_VERTICES] = {{-1, -1}, {1, -1}, {1, 1}, {-1, 1}};
  for (int k = 0; k < FRAME_VERTICES; k++)
    if (triangulation_add_vertex(out, scaled(4 * HALF_WIDTH, corners[k])) < 0) return false;
  for (int half = 0; half < 2; half++) {
    raise_cell(out, new_cell(out), 2 * half, (rim){2 * half + 1, (2 * half + 2) % 4, -1, NO_WALL, -1});
    join(out, 3 * half + 2, -1, NO_WALL);
  }
  join(out, 1, 4, NO_WALL);
  return true;
}

int triangulation_add_vertex(triangulation *t, vec2 at) {
  if (!RESERVE(t->pool, t->vertices, 1) || !RESERVE(t->pool, t->cells, 2)) return -1;
  t->vertices.items[t->vertices.count] = (vertex){at, -1};
  return t->vertices.count++;
}

bool triangulation_can_flip(const triangulation *t, int side) {
  const vec2 p = vertex_at(t, apex_of(t, side)), q = vertex_at(t, apex_of(t, across(t, side)));
  return orientation(p, vertex_at(t, start_of(t, side)), q) > 0 && orientation(p, q, vertex_at(t, end_of(t, side))) > 0;
}

/* The side's apex becomes corner 0 of both cells. */
void triangulation_flip(triangulation *t, int side) {
  const int other = across(t, side), apex = apex_of(t, side), first = side / 3, second = other / 3;
  const rim before = rim_at(t, previous_side(side)), after = rim_at(t, next_side(side));
  const rim far_first = rim_at(t, next_side(other)), far_second = rim_at(t, previous_side(other));
  raise_cell(t, first, apex, far_first);
  raise_cell(t, second, apex, far_second);
  join(t, 3 * first + 2, before.across, before.wall);
  join(t, 3 * second + 1, after.across, after.wall);
  join(t, 3 * first + 1, 3 * second + 2, NO_WALL);
}

static void doubt(triangulation *t, int side) { APPEND(t->pool, t->doubtful, side); }

/* Lawson's flips. After an insertion into a Delaunay triangulation, only sides that face the new vertex can be wrong.
 */
static void flip_doubtful(triangulation *t, bool facing_only) {
  while (t->doubtful.count > 0) {
    const int side = t->doubtful.items[--t->doubtful.count], other = across(t, side);
    if (other < 0 || wall_at(t, side) != NO_WALL) continue;
    if (!in_circumcircle(t, other / 3, vertex_at(t, apex_of(t, side)))) continue;
    triangulation_flip(t, side);
    const int first = side - side % 3, second = other - other % 3;
    doubt(t, first);
    doubt(t, second);
    if (facing_only) continue;
    doubt(t, first + 2);
    doubt(t, second + 1);
  }
}

void triangulation_restore(triangulation *t, int side) {
  doubt(t, side);
  flip_doubtful(t, false);
}

/* Fills a closed ring of rims with cells around v. */
static void fill_fan(triangulation *t, int v, int count, const rim *ring, const int *cells) {
  for (int i = 0; i < count; i++) raise_cell(t, cells[i], v, ring[i]);
  for (int i = 0; i < count; i++) {
    join(t, 3 * cells[i] + 1, 3 * cells[(i + 1) % count] + 2, NO_WALL);
    doubt(t, 3 * cells[i]);
  }
}

bool triangulation_can_split(const triangulation *t, int side, vec2 p) {
  const int ring[4] = {end_of(t, side), apex_of(t, side), start_of(t, side), apex_of(t, across(t, side))};
  for (int i = 0; i < 4; i++)
    if (orientation(p, vertex_at(t, ring[i]), vertex_at(t, ring[(i + 1) % 4])) <= 0) return false;
  return true;
}

void triangulation_split(triangulation *t, int v, int side) {
  const int other = across(t, side), wall = wall_at(t, side);
  const rim ring[4] = {rim_at(t, next_side(side)), rim_at(t, previous_side(side)), rim_at(t, next_side(other)),
                       rim_at(t, previous_side(other))};
  const int third = new_cell(t), fourth = new_cell(t), cells[4] = {side / 3, third, other / 3, fourth};
  fill_fan(t, v, 4, ring, cells);
  for (int i = 0; i < 4; i += 2) {
    triangulation_set_wall(t, 3 * cells[i] + 2, wall);
    doubt(t, 3 * cells[i] + 1);
  }
  flip_doubtful(t, false);
}

void triangulation_insert(triangulation *t, int v, int cell_index) {
  rim ring[3];
  for (int k = 0; k < 3; k++) {
    ring[k] = rim_at(t, 3 * cell_index + k);
    if (orientation(vertex_at(t, ring[k].from), vertex_at(t, ring[k].to), vertex_at(t, v)) == 0) {
      triangulation_split(t, v, 3 * cell_index + k);
      return;
    }
  }
  const int second = new_cell(t), third = new_cell(t);
  fill_fan(t, v, 3, ring, (int[]){cell_index, second, third});
  flip_doubtful(t, true);
}

void triangulation_set_wall(triangulation *t, int side, int wall) { join(t, side, across(t, side), wall); }

int triangulation_find_side(const triangulation *t, int from, int to) {
  const bool backwards = from < FRAME_VERTICES;
  const int first = t->vertices.items[backwards ? to : from].side;
  int side = first;
  do {
    if (end_of(t, side) == (backwards ? from : to)) return backwards ? across(t, side) : side;
    side = next_spoke(t, side);
  } while (side != first);
  return -1;
}
