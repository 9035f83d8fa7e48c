/* Delaunay refinement after Ruppert and Chew. A bad cell gets a new vertex on the way from its shortest side to its
 * circumcentre: no farther than makes a good triangle on that side (Rebay's frontal points, Üngör's off-centres). So
 * the mesh grows inwards from the walls, in rows of nearly equilateral triangles. */
#include "solver/geometry/ellipse.h"
#include "solver/geometry/segment.h"
#include "solver/mesh/delaunay/mesher.h"

typedef struct {
  double sine;   /* of the least angle */
  double height; /* over a side of length 1, of an apex whose angle is a little above that */
  /* A gap of width d and length L would cost about 4 L/d good triangles. Slivers may span it once they are shorter than
   * this share of the girth of the figures on its sides. */
  double sliver_share;
} standard;

static const standard IN_MESH = {0.4226, 2.1, 1.0 / 256};      /* 25° */
static const standard IN_FREE_SPACE = {0.3090, 3.0, 1.0 / 64}; /* 18°; these cells only grade the walls */

enum { POLL_EVERY = 4096 };

typedef struct {
  int index, shortest; /* the cell, and one of its sides */
  double least, most;  /* squared lengths */
  double product;      /* of the other two squared lengths */
  double twice_area;
} cell_shape;

static cell_shape measure(const triangulation *t, int index) {
  const int *corner = t->cells.items[index].corner;
  const vec2 p[3] = {vertex_at(t, corner[0]), vertex_at(t, corner[1]), vertex_at(t, corner[2])};
  const double length[3] = {distance_squared(p[1], p[2]), distance_squared(p[2], p[0]), distance_squared(p[0], p[1])};
  int k = length[1] < length[0];
  if (length[2] < length[k]) k = 2;
  const double second = length[(k + 1) % 3], third = length[(k + 2) % 3];
  return (cell_shape){index, 3 * index + k, length[k], greater(second, third), second * third, turn(p[0], p[1], p[2])};
}

static bool is_thin(const cell_shape *shape, const standard *rule) {
  return shape->twice_area * shape->twice_area < rule->sine * rule->sine * shape->product;
}

/* The tip of a wedge, a short sliver across a gap, or something below the tolerance. */
static bool may_stay_thin(const mesher *m, const cell_shape *shape, const standard *rule) {
  const triangulation *t = &m->plane;
  if (wall_at(t, next_side(shape->shortest)) != NO_WALL && wall_at(t, previous_side(shape->shortest)) != NO_WALL)
    return true;
  if (sqrt(shape->least) < m->tolerance / 4) return true;
  double girth = INFINITY;
  for (int k = 0; k < 3; k++) girth = lesser(girth, m->nodes.items[apex_of(t, 3 * shape->index + k)].girth);
  return wall_at(t, shape->shortest) == NO_WALL && sqrt(shape->most) <= rule->sliver_share * girth;
}

/* `tallest` bounds the new triangle's height, in lengths of its base. */
static bool advance_front(mesher *m, const cell_shape *shape, double tallest) {
  const triangulation *t = &m->plane;
  const vec2 a = vertex_at(t, start_of(t, shape->shortest)), b = vertex_at(t, end_of(t, shape->shortest));
  const vec2 apex = vertex_at(t, apex_of(t, shape->shortest));
  const double to_center = dot(sub(a, apex), sub(b, apex)) / (2 * shape->twice_area);
  const double leg = FRONT_SHARE * sizing_of_side(m, shape->shortest);
  const double to_size = sqrt(greater(leg * leg / shape->least - 0.25, 0.4));
  const double height = lesser(to_center, lesser(to_size, tallest));
  const vec2 p = on_lattice(add(between(a, b, 0.5), scaled(height, (vec2){a.y - b.y, b.x - a.x})));
  return shape->twice_area > 0 && near_the_middle(p) && insert_point(m, shape->index, p);
}

/* An arc must lie well inside the cell on its chord, so that later refinement can follow it. At a cusp none can. */
static bool crowds_arc(const mesher *m, int side) {
  const triangulation *t = &m->plane;
  const mesh_curve *curve = curve_at(m, side);
  if (!curve) return false;
  const vec2 a = m->nodes.items[start_of(t, side)].position, b = m->nodes.items[end_of(t, side)].position;
  if (turn(a, b, curve->center) > 0 || t->scale * arc_sagitta(curve, a, b) < m->tolerance) return false;
  const vec2 apex = from_lattice(t, vertex_at(t, apex_of(t, side)));
  const double height = turn(a, b, apex), least = arc_turn(curve, a, b);
  return (wall_at(t, previous_side(side)) == NO_WALL && atan2(height, dot(sub(b, a), sub(apex, a))) < least) ||
         (wall_at(t, next_side(side)) == NO_WALL && atan2(height, dot(sub(a, b), sub(apex, b))) < least);
}

static bool divide_long_wall(mesher *m, int index) {
  for (int side = 3 * index; side < 3 * index + 3; side++) {
    const double parts = wall_at(&m->plane, side) == NO_WALL ? 1 : sizing_wall_parts(m, side);
    if (parts > 1 && split_wall(m, side, parts)) return true;
  }
  return false;
}

/* For a cell that stays as thin as it is. Its angles near 180° are what harms finite elements, not those near 0°. */
static bool mend_walls(mesher *m, const cell_shape *shape, bool meshed) {
  for (int side = 3 * shape->index; side < 3 * shape->index + 3; side++) {
    if (wall_at(&m->plane, side) == NO_WALL || sqrt(shape->most) < 4 * m->tolerance) continue;
    const bool capped = (meshed || curve_at(m, side)) && cap_foot(m, side) > 0;
    if ((capped || crowds_arc(m, side)) && split_wall(m, side, 2)) return true;
  }
  return false;
}

static bool improve(mesher *m, int index, bool at_front_only) {
  const cell *c = &m->plane.cells.items[index];
  const int owner = c->owner;
  if (c->corner[0] < FRAME_VERTICES || c->corner[1] < FRAME_VERTICES || c->corner[2] < FRAME_VERTICES)
    return divide_long_wall(m, index);
  if (divide_long_wall(m, index)) return true;

  const bool meshed = layout_is_meshed(m->layout, owner);
  const standard *rule = meshed ? &IN_MESH : &IN_FREE_SPACE;
  const cell_shape shape = measure(&m->plane, index);
  const double size = sizing_of_cell(m, index);
  if (at_front_only && shape.least > size * size) return false;
  const bool thin = !layout_is_solid(m->layout, owner) && is_thin(&shape, rule) && !may_stay_thin(m, &shape, rule);
  if ((thin || shape.most > size * size) && advance_front(m, &shape, thin ? rule->height : INFINITY)) return true;
  return mend_walls(m, &shape, meshed);
}

static bool improve_at_front(mesher *m, int index) { return improve(m, index, true); }
static bool improve_anywhere(mesher *m, int index) { return improve(m, index, false); }

/* Treats every cell, and then the cells that this has changed, first come first served. */
static fembem_status work_through(mesher *m, bool (*treat)(mesher *, int), fembem_error *err) {
  triangulation *t = &m->plane;
  for (int c = 0; c < t->cells.count; c++) triangulation_list(t, c);
  int_list batch = {0};
  for (long done = 0; t->changed.count > 0;) {
    const int_list spare = {batch.items, 0, batch.capacity};
    batch = t->changed;
    t->changed = spare;
    for (int i = 0; i < batch.count; i++) {
      if (m->pool->failed) return fail_no_memory(err);
      if (done++ % POLL_EVERY == 0) TRY(mesh_check_growth(m->control, t->vertices.count - m->spare_vertices, err));
      t->cells.items[batch.items[i]].listed = false;
      if (treat(m, batch.items[i])) triangulation_list(t, batch.items[i]);
    }
  }
  arena_release(m->pool, batch.items);
  return m->pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}

fembem_status divide_walls(mesher *m, fembem_error *err) { return work_through(m, divide_long_wall, err); }

fembem_status improve_cells(mesher *m, fembem_error *err) {
  TRY(work_through(m, improve_at_front, err));
  return work_through(m, improve_anywhere, err);
}
