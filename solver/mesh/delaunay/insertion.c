/* Puts a new node into a cell or onto a wall. */
#include "solver/geometry/ellipse.h"
#include "solver/geometry/segment.h"
#include "solver/mesh/delaunay/mesher.h"

/* A point is too near a wall if the wall subtends more than the angle with this cosine. A cap is flat beyond the
 * second, and its apex is over the middle if it is no nearer to an end than the third. */
static const double NEAR_COSINE = -0.25, CAP_COSINE = -0.5, CAP_MARGIN = 0.2;

/* How many chords may have to make way, one for the other. */
enum { MOST_DETOURS = 16 };

static bool subtends_more(vec2 a, vec2 b, vec2 p, double cosine) {
  const double product = dot(sub(a, p), sub(b, p));
  return product < 0 && product * product > cosine * cosine * distance_squared(a, p) * distance_squared(b, p);
}

/* What is in the way of a new point. */
typedef struct {
  int home;   /* the cell that holds it, not at a corner; or −1 */
  int hiding; /* a wall's side that it lies on or behind, or −1 */
  int near;   /* a wall's side that it is too near, or −1 */
} surroundings;

/* Inside or on a side, but not at a corner. */
static bool holds(const triangulation *t, int cell_index, vec2 p) {
  int inside = 0;
  for (int side = 3 * cell_index; side < 3 * cell_index + 3; side++) {
    const int where = orientation(vertex_at(t, start_of(t, side)), vertex_at(t, end_of(t, side)), p);
    if (where < 0) return false;
    inside += where;
  }
  return inside >= 2;
}

/* Goes straight from a point of a side through its cell towards p. */
static surroundings walk(const triangulation *t, int entry, vec2 from, vec2 p) {
  for (;;) {
    const int exit =
        orientation(from, p, vertex_at(t, apex_of(t, entry))) > 0 ? next_side(entry) : previous_side(entry);
    const int where = orientation(vertex_at(t, start_of(t, exit)), vertex_at(t, end_of(t, exit)), p);
    if (where <= 0 && wall_at(t, exit) != NO_WALL) return (surroundings){-1, exit, -1};
    if (where >= 0 || across(t, exit) < 0) return (surroundings){holds(t, entry / 3, p) ? entry / 3 : -1, -1, -1};
    entry = across(t, exit);
  }
}

/* Goes through the cells that p would replace: those whose circumcircles hold it, as far as walls allow. They form a
 * tree. */
static surroundings survey(mesher *m, int start, vec2 p) {
  const triangulation *t = &m->plane;
  surroundings found = {-1, -1, -1};
  m->cavity.count = 0;
  APPEND(m->pool, m->cavity, 3 * start);
  for (int i = 0; i < m->cavity.count && i < t->cells.count; i++) {
    const int entry = m->cavity.items[i], first = entry - entry % 3;
    if (found.home < 0 && holds(t, first / 3, p)) found.home = first / 3;
    for (int side = first; side < first + 3; side++) {
      const int other = across(t, side);
      if (wall_at(t, side) != NO_WALL) {
        const vec2 a = vertex_at(t, start_of(t, side)), b = vertex_at(t, end_of(t, side));
        if (orientation(a, b, p) <= 0) found.hiding = side;
        if (subtends_more(a, b, p, NEAR_COSINE)) found.near = side;
      } else if ((i == 0 || side != entry) && other >= 0 && in_circumcircle(t, other / 3, p)) {
        APPEND(m->pool, m->cavity, other);
      }
    }
  }
  return found;
}

static int add_node(mesher *m, vec2 at, mesher_node node) {
  const int v = RESERVE(m->pool, m->nodes, 1) ? triangulation_add_vertex(&m->plane, at) : -1;
  if (v >= 0) m->nodes.items[m->nodes.count++] = node;
  return v;
}

double cap_foot(const mesher *m, int side) {
  const triangulation *t = &m->plane;
  const vec2 a = vertex_at(t, start_of(t, side)), b = vertex_at(t, end_of(t, side));
  const vec2 apex = vertex_at(t, apex_of(t, side));
  if (!is_on_wall(m, apex_of(t, side)) || !subtends_more(a, b, apex, CAP_COSINE)) return 0;
  /* At the tip of a wedge both legs get one length; feet would go round a fan of wedges for ever. */
  double s = nearest_on_segment(a, b, apex);
  if (wall_at(t, previous_side(side)) != NO_WALL)
    s = distance(a, apex) / distance(a, b);
  else if (wall_at(t, next_side(side)) != NO_WALL)
    s = 1 - distance(b, apex) / distance(a, b);
  return s > CAP_MARGIN && s < 1 - CAP_MARGIN ? s : 0;
}

/* Across a narrow gap, vertices face each other. */
static double split_fraction(const mesher *m, int side, double parts) {
  const triangulation *t = &m->plane;
  const vec2 a = vertex_at(t, start_of(t, side)), b = vertex_at(t, end_of(t, side));
  for (int k = 0; k < 2; k++) {
    const int facing = k ? across(t, side) : side;
    const double foot = cap_foot(m, facing);
    if (foot > 0 && fabs(turn(a, b, vertex_at(t, apex_of(t, facing)))) < distance_squared(a, b) / parts)
      return k ? 1 - foot : foot;
  }
  return floor(parts / 2) / parts;
}

static mesher_node wall_node(const mesher *m, int wall, vec2 position) {
  return (mesher_node){.position = position, .girth = m->plane.scale * m->layout->edges[wall].girth};
}

static bool split_in_place(mesher *m, int side, vec2 position) {
  const int wall = wall_at(&m->plane, side);
  const vec2 p = to_lattice(&m->plane, position);
  const int v = triangulation_can_split(&m->plane, side, p) ? add_node(m, p, wall_node(m, wall, position)) : -1;
  if (v < 0) return false;
  triangulation_split(&m->plane, v, side);
  sizing_add_vertex(m, v, wall);
  return true;
}

/* For a point of the arc that lies beyond the cell on the chord: it is inserted where it is, and joined to the
 * chord in a cell, which then goes over to the other side of the wall. */
static bool split_beyond(mesher *m, int side, int home, vec2 position) {
  triangulation *t = &m->plane;
  const int wall = wall_at(t, side), from = start_of(t, side), to = end_of(t, side);
  const int v = add_node(m, to_lattice(t, position), (mesher_node){0});
  if (v < 0) return false;
  triangulation_insert(t, v, home);
  triangulation_force_side(t, from, v);
  triangulation_force_side(t, v, to);
  const int chord = triangulation_find_side(t, from, to);
  const bool joined = apex_of(t, chord) == v;
  if (joined) {
    m->nodes.items[v] = wall_node(m, wall, position);
    cell_of(t, chord)->owner = cell_of(t, across(t, chord))->owner;
    triangulation_set_wall(t, next_side(chord), wall);
    triangulation_set_wall(t, previous_side(chord), wall);
    triangulation_set_wall(t, chord, NO_WALL);
  }
  triangulation_restore(t, chord);
  sizing_add_vertex(m, v, joined ? wall : NO_WALL);
  return true;
}

bool split_wall(mesher *m, int side, double parts) {
  const triangulation *t = &m->plane;
  for (int detours = 0;; detours++, parts = 2) {
    const vec2 a = m->nodes.items[start_of(t, side)].position, b = m->nodes.items[end_of(t, side)].position;
    const double s = split_fraction(m, side, parts);
    const mesh_curve *curve = curve_at(m, side);
    if (!curve) return split_in_place(m, side, between(a, b, s));

    const vec2 position = arc_point(curve, a, b, s), p = to_lattice(t, position);
    if (split_in_place(m, side, position)) return true;
    const int bulge = orientation(to_lattice(t, a), to_lattice(t, b), p) > 0 ? side : across(t, side);
    const surroundings found = walk(t, bulge, to_lattice(t, between(a, b, s)), p);
    if (found.hiding < 0 && found.home >= 0) return split_beyond(m, bulge, found.home, position);
    if (found.hiding < 0 || !curve_at(m, found.hiding) || detours == MOST_DETOURS)
      return split_in_place(m, side, between(a, b, s)); /* the curves are closer than can be resolved */
    side = found.hiding;
  }
}

bool insert_point(mesher *m, int cell_index, vec2 p) {
  triangulation *t = &m->plane;
  if (!in_circumcircle(t, cell_index, p)) return false;
  const surroundings found = survey(m, cell_index, p);
  const int obstacle = found.hiding >= 0 ? found.hiding : found.near;
  if (obstacle >= 0)
    return distance(vertex_at(t, start_of(t, obstacle)), vertex_at(t, end_of(t, obstacle))) > m->tolerance &&
           split_wall(m, obstacle, 2);
  const int v = found.home >= 0 ? add_node(m, p, (mesher_node){0}) : -1;
  if (v < 0) return false;
  m->spare_vertices += !layout_is_meshed(m->layout, t->cells.items[found.home].owner);
  triangulation_insert(t, v, found.home);
  sizing_add_vertex(m, v, NO_WALL);
  return true;
}
