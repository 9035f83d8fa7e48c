/* Sizes come from the wish, from the figures, and from sources: the corners of electrodes, and the vertices of finely
 * divided walls. A new vertex always has a neighbour that is nearer to a given source, so it need only ask those. */
#include "solver/geometry/ellipse.h"
#include "solver/geometry/segment.h"
#include "solver/geometry/sketch.h"
#include "solver/mesh/delaunay/mesher.h"

/* Edges grow by this share of their distance from a source. */
static const double GROWTH = 0.3;
/* No edge is longer than this share of its figure's girth. */
static const double SHARE_OF_GIRTH = 1.0 / 12;
/* The field is singular where it goes round an electrode by more than this angle. */
static const double SINGULAR_ANGLE = 230 * M_PI / 180;
/* The grading at such a corner reaches this many edges far, and ends in edges that are this much shorter. */
static const double LEAST_REACH = 3, MOST_REACH = 8, CORNER_SHRINKAGE = 1.0 / 24;

/* The angle that a chord may span. A coarse mesh keeps those that the sketch has lengthened beside a contact. */
static double widest_arc(const mesher *m) { return 2 * M_PI / SKETCH_SIDES * (m->wish.coarse ? 1.4 : 0.501); }

/* h ~ r^(2/3) within the reach, which gives linear elements their full order at the tip of a line, u ~ √r. */
static double size_from(const size_source *source, vec2 p) {
  const double r = distance(source->at, p);
  if (r >= source->reach) return source->size + GROWTH * (r - source->reach);
  return source->size * greater(CORNER_SHRINKAGE, cbrt(r * r / (source->reach * source->reach)));
}

static bool offer(mesher *m, int v, int source) {
  mesher_node *node = &m->nodes.items[v];
  if (source < 0 || source == node->source) return false;
  const double size = size_from(&m->sources.items[source], vertex_at(&m->plane, v));
  if (size >= node->size) return false;
  node->size = size;
  node->source = source;
  return true;
}

static void add_source(mesher *m, int v, double size, double reach) {
  if (m->wish.coarse || (reach == 0 && size >= m->nodes.items[v].size) || !RESERVE(m->pool, m->sources, 1)) return;
  m->sources.items[m->sources.count++] = (size_source){vertex_at(&m->plane, v), size, reach};
  offer(m, v, m->sources.count - 1);
}

/* What the wall at a spoke asks of its surroundings. */
static void add_wall_source(mesher *m, int spoke) {
  const int v = start_of(&m->plane, spoke);
  const vec2 a = m->nodes.items[v].position, b = m->nodes.items[end_of(&m->plane, spoke)].position;
  const mesh_curve *curve = curve_at(m, spoke);
  const double chord = curve ? widest_arc(m) / arc_span(curve, a, b) * distance(a, b) / FRONT_SHARE : INFINITY;
  add_source(m, v, lesser(m->wall_size[wall_at(&m->plane, spoke)], greater(chord * m->plane.scale, m->tolerance)), 0);
}

static bool has_condition(const mesher *m, int side) {
  return wall_at(&m->plane, side) != NO_WALL && m->layout->edges[wall_at(&m->plane, side)].conditioned;
}

static bool touches_mesh(const mesher *m, int first) {
  for (int spoke = next_spoke(&m->plane, first);; spoke = next_spoke(&m->plane, spoke)) {
    if (layout_is_meshed(m->layout, cell_of(&m->plane, spoke)->owner)) return true;
    if (spoke == first) return false;
  }
}

/* Looks at the sector from one spoke with a condition to the next. The outside of a meshed shield has no field. */
static void add_corner_source(mesher *m, int first) {
  const triangulation *t = &m->plane;
  const int v = start_of(t, first);
  bool meshed = false, solid = false;
  int last = first;
  do {
    meshed |= layout_is_meshed(m->layout, cell_of(t, last)->owner);
    solid |= layout_is_solid(m->layout, cell_of(t, last)->owner);
    last = next_spoke(t, last);
  } while (!has_condition(m, last));

  const vec2 a = sub(vertex_at(t, end_of(t, first)), vertex_at(t, v));
  const vec2 b = sub(vertex_at(t, end_of(t, last)), vertex_at(t, v));
  const double angle = last == first ? 2 * M_PI : M_PI + atan2(-cross(a, b), -dot(a, b));
  const bool smooth = last != first && curve_at(m, first) && curve_at(m, first) == curve_at(m, last);
  if (angle < SINGULAR_ANGLE || smooth || solid || (!meshed && touches_mesh(m, first))) return;
  const double size = lesser(m->wall_size[wall_at(t, first)], m->wall_size[wall_at(t, last)]);
  const double reach = lesser(MOST_REACH * size, lesser(norm(a), norm(b)) / 2);
  add_source(m, v, greater(lesser(size, reach / LEAST_REACH), m->tolerance / CORNER_SHRINKAGE), reach);
}

/* Hands the sources on from vertex to vertex, as long as they ask for less than is there. */
static void spread_sources(mesher *m) {
  const triangulation *t = &m->plane;
  SCRATCH(scratch);
  int_list queue = {0};
  for (int v = FRAME_VERTICES; v < t->vertices.count; v++) APPEND(&scratch, queue, v);
  for (int i = 0; i < queue.count; i++) {
    const int v = queue.items[i], first = t->vertices.items[v].side;
    int spoke = first;
    do {
      const int other = end_of(t, spoke);
      if (other >= FRAME_VERTICES && offer(m, other, m->nodes.items[v].source)) APPEND(&scratch, queue, other);
      spoke = next_spoke(t, spoke);
    } while (spoke != first);
  }
  m->pool->failed |= scratch.failed;
}

void sizing_begin(mesher *m) {
  const layout *l = m->layout;
  const triangulation *t = &m->plane;
  const double size = m->wish.size > 0 ? m->wish.size : INFINITY;
  m->largest_size = t->scale * lesser(size, box_extent(drawing_bounds(l->drawing)));
  for (int i = 0; i < l->drawing->count; i++) {
    const figure *f = &l->drawing->figures[i];
    const double own = lesser(f->size > 0 ? f->size : INFINITY, SHARE_OF_GIRTH * figure_girth(f));
    m->figure_size[i] = figure_is_meshed(f) ? lesser(m->largest_size, t->scale * own) : INFINITY;
  }
  for (int e = 0; e < l->edge_count; e++)
    m->wall_size[e] = lesser(m->largest_size, t->scale * lesser(l->edges[e].size, SHARE_OF_GIRTH * l->edges[e].girth));
  for (int v = 0; v < t->vertices.count; v++) {
    m->nodes.items[v].size = m->largest_size;
    m->nodes.items[v].source = -1;
  }
  for (int side = 0; side < 3 * t->cells.count; side++) {
    if (wall_at(t, side) != NO_WALL) add_wall_source(m, side);
    if (has_condition(m, side)) add_corner_source(m, side);
  }
  spread_sources(m);
}

void sizing_add_vertex(mesher *m, int v, int wall) {
  const triangulation *t = &m->plane;
  m->nodes.items[v].size = m->largest_size;
  m->nodes.items[v].source = -1;
  if (m->sources.count == 0) return;
  const int first = t->vertices.items[v].side;
  int spoke = first;
  do {
    offer(m, v, m->nodes.items[end_of(t, spoke)].source);
    if (wall != NO_WALL && wall_at(t, spoke) == wall) add_wall_source(m, spoke);
    spoke = next_spoke(t, spoke);
  } while (spoke != first);
}

static double owner_size(const mesher *m, int owner) { return owner < 0 ? INFINITY : m->figure_size[owner]; }

double sizing_of_cell(const mesher *m, int cell_index) {
  const cell *c = &m->plane.cells.items[cell_index];
  const mesher_node *nodes = m->nodes.items;
  const double most = owner_size(m, c->owner);
  if (isinf(most) || m->sources.count == 0) return most;
  return lesser(most, (nodes[c->corner[0]].size + nodes[c->corner[1]].size + nodes[c->corner[2]].size) / 3);
}

static double size_between_ends(const mesher *m, int side) {
  return (m->nodes.items[start_of(&m->plane, side)].size + m->nodes.items[end_of(&m->plane, side)].size) / 2;
}

double sizing_of_side(const mesher *m, int side) {
  const double most = owner_size(m, cell_of(&m->plane, side)->owner);
  return isinf(most) || m->sources.count == 0 ? most : lesser(most, size_between_ends(m, side));
}

double sizing_wall_parts(const mesher *m, int side) {
  const triangulation *t = &m->plane;
  const vec2 a = m->nodes.items[start_of(t, side)].position, b = m->nodes.items[end_of(t, side)].position;
  const double length = t->scale * distance(a, b), size = m->wall_size[wall_at(t, side)];
  const mesh_curve *curve = curve_at(m, side);
  const double turned = curve ? arc_turn(curve, a, b) : 0;
  /* The parts of an arc are a little longer than those of its chord. Rounding is not to add a part. */
  const double parts = ceil(length * (1 + turned * turned / 20) / (FRONT_SHARE * size) - 0.01);
  const bool bends = curve && length > 2 * m->tolerance &&
                     greater(arc_span(curve, a, b), turned / (m->wish.coarse ? 1.5 : 2)) > widest_arc(m);
  const bool too_long_here = length > size_between_ends(m, side);
  return greater(parts, bends || too_long_here ? 2 : 1);
}
