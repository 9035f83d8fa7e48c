/* Laplacian smoothing that takes only the moves that do good. */
#include "solver/geometry/segment.h"
#include "solver/mesh/delaunay/mesher.h"

enum { SWEEPS = 2, POLL_EVERY = 16384, MOST_NEIGHBOURS = 16 };

/* A move shorter than this share of an edge is not worth trying. */
static const double LEAST_MOVE = 0.02;

typedef struct {
  int count;
  vec2 points[MOST_NEIGHBOURS];
  double longest[MOST_NEIGHBOURS]; /* that the edge to each may be */
} ring;

/* The squared sine of the least angle of the cells between p and the ring; negative if one is turned over. */
static double least_sine_squared(const ring *around, vec2 p) {
  double least = 1;
  for (int i = 0; i < around->count; i++) {
    const vec2 a = around->points[i], b = around->points[(i + 1) % around->count];
    const double u = distance_squared(p, a), v = distance_squared(p, b), w = distance_squared(a, b);
    const double twice_area = turn(p, a, b);
    least = lesser(least, twice_area * fabs(twice_area) / greater(u * v, greater(v * w, w * u)));
  }
  return least;
}

static void smooth_vertex(mesher *m, int v) {
  triangulation *t = &m->plane;
  const int first = t->vertices.items[v].side;
  if (is_on_wall(m, v) || !layout_is_meshed(m->layout, cell_of(t, first)->owner)) return;
  const vec2 p = vertex_at(t, v);
  ring around;
  around.count = 0;
  vec2 pull = {0, 0};
  int spoke = first;
  do {
    if (around.count == MOST_NEIGHBOURS) return;
    around.points[around.count] = vertex_at(t, end_of(t, spoke));
    around.longest[around.count] = lesser(sizing_of_cell(m, spoke / 3), sizing_of_cell(m, across(t, spoke) / 3));
    pull = add(pull, sub(around.points[around.count++], p));
    spoke = next_spoke(t, spoke);
  } while (spoke != first);

  const vec2 move = scaled(1.0 / around.count, pull), q = on_lattice(add(p, move));
  if (norm(move) < LEAST_MOVE * distance(p, around.points[0])) return;
  for (int i = 0; i < around.count; i++)
    if (distance(q, around.points[i]) > around.longest[i]) return;
  if (least_sine_squared(&around, q) > greater(least_sine_squared(&around, p), 1e-6)) t->vertices.items[v].at = q;
}

fembem_status smooth_cells(mesher *m, fembem_error *err) {
  triangulation *t = &m->plane;
  for (int sweep = 0; sweep < SWEEPS; sweep++)
    for (int v = FRAME_VERTICES; v < t->vertices.count; v++) {
      if (v % POLL_EVERY == 0) TRY(control_poll(m->control, PHASE_MESH, 0.7, err));
      smooth_vertex(m, v);
    }
  for (int side = 0; side < 3 * t->cells.count; side++)
    if (side < across(t, side)) triangulation_restore(t, side);
  return FEMBEM_OK;
}
