#include "solver/mesh/grid.h"

#include <stdlib.h>

#include "solver/base/list.h"

/* The grid's points are numbered in one array over its bounds, so these may not be all but empty. */
static const double MOST_POINTS_PER_NODE = 100, POINTS_ALWAYS_ALLOWED = 1e7;

typedef struct {
  int i, j;
} grid_point;

/* In a row, half 2i is the upper left triangle of square i and half 2i + 1 the lower right one. From this half on, the
 * row is in this patch, or in none (−1). */
typedef struct {
  int row, half, patch;
} patch_change;

typedef struct {
  const layout *layout;
  box bounds;
  double size;
  int columns, rows; /* of squares */
  LIST(patch_change) changes;
  int *node; /* of each point: first whether it is used, then its number */
} grid;

static vec2 in_steps(vec2 p, vec2 origin, double size) {
  return (vec2){round((p.x - origin.x) / size), round((p.y - origin.y) / size)};
}

fembem_status grid_check_figure(const figure *f, vec2 origin, double size, double tolerance, fembem_error *err) {
  if (f->kind == FIGURE_ELLIPSE)
    return fail_at(err, FEMBEM_INVALID, f->place,
                   "\"%s\" is round, so it cannot lie on a grid; leave out the mesh's \"kind\"", f->name);
  for (int k = 0; k < f->point_count; k++) {
    const vec2 p = f->points[k];
    if (distance(sub(p, origin), scaled(size, in_steps(p, origin, size))) > lesser(tolerance, 1e-3 * size))
      return fail_at(err, FEMBEM_INVALID, f->place,
                     "the corner (%.10g, %.10g) of \"%s\" is not on the grid of size %.10g from (%.10g, %.10g); choose "
                     "a size that fits, or leave out the mesh's \"kind\"",
                     p.x, p.y, f->name, size, origin.x, origin.y);
  }
  for (int k = f->kind == FIGURE_LINE; k < f->point_count; k++) {
    const vec2 a = f->points[(k ? k : f->point_count) - 1], b = f->points[k];
    const vec2 step = sub(in_steps(b, origin, size), in_steps(a, origin, size));
    if (step.x != 0 && step.y != 0 && step.x != step.y)
      return fail_at(err, FEMBEM_INVALID, f->place,
                     "the side of \"%s\" from (%g, %g) to (%g, %g) does not follow the grid; leave out the mesh's "
                     "\"kind\"",
                     f->name, a.x, a.y, b.x, b.y);
  }
  return FEMBEM_OK;
}

/* An edge of the layout as `count` steps along the grid. */
typedef struct {
  grid_point start, step;
  int count;
} grid_path;

static grid_path path_of(const grid *g, const layout_edge *e) {
  const vec2 a = in_steps(g->layout->points[e->from], g->bounds.low, g->size);
  const vec2 along = sub(in_steps(g->layout->points[e->to], g->bounds.low, g->size), a);
  return (grid_path){{(int)a.x, (int)a.y},
                     {(along.x > 0) - (along.x < 0), (along.y > 0) - (along.y < 0)},
                     (int)greater(fabs(along.x), fabs(along.y))};
}

static grid_point path_point(grid_path path, int k) {
  return (grid_point){path.start.i + k * path.step.i, path.start.j + k * path.step.j};
}

static int *node_at(const grid *g, grid_point p) { return &g->node[(size_t)p.j * (g->columns + 1) + p.i]; }

static int by_row_and_half(const void *first, const void *second) {
  const patch_change *a = first, *b = second;
  return a->row != b->row ? a->row - b->row : a->half - b->half;
}

/* Marks the points of the edges, notes where they cross the rows, and returns their number. */
static int trace_edges(grid *g, arena *scratch) {
  const layout *l = g->layout;
  int count = 0;
  for (const layout_edge *e = l->edges; e < l->edges + l->edge_count; e++) {
    const grid_path path = path_of(g, e);
    const int east = path.step.j > 0 ? e->right : e->left;
    for (int k = 0; k <= path.count; k++) *node_at(g, path_point(path, k)) = true;
    for (int k = 0; k < path.count && path.step.j != 0; k++) {
      const grid_point low = path_point(path, k + (path.step.j < 0));
      APPEND(scratch, g->changes,
             (patch_change){low.j, 2 * low.i + (path.step.i != 0), east < 0 ? -1 : l->patch[east]});
    }
    count += path.count;
  }
  if (g->changes.count > 0) qsort(g->changes.items, g->changes.count, sizeof(patch_change), by_row_and_half);
  return count;
}

/* Marks the points of the triangles, and returns their number. A run of triangles ends at the next change. */
static int mark_triangles(const grid *g) {
  int count = 0;
  for (int c = 0; c + 1 < g->changes.count; c++) {
    const patch_change run = g->changes.items[c];
    const int end = g->changes.items[c + 1].half;
    if (run.patch < 0) continue;
    for (int i = run.half / 2; i <= end / 2; i++) *node_at(g, (grid_point){i, run.row}) = true;
    for (int i = (run.half + 1) / 2; i <= (end + 1) / 2; i++) *node_at(g, (grid_point){i, run.row + 1}) = true;
    count += end - run.half;
  }
  return count;
}

/* The far end is met exactly, and so are round numbers on the way, as far as that can be. */
static double coordinate(double low, double high, int k, int count) {
  if (k == 0 || k == count) return k ? high : low;
  return (low * (count - k) + high * k) / count;
}

static void fill_nodes(const grid *g, fembem_mesh *mesh) {
  int count = 0;
  for (int j = 0; j <= g->rows; j++) {
    const double y = coordinate(g->bounds.low.y, g->bounds.high.y, j, g->rows);
    int *row = node_at(g, (grid_point){0, j});
    for (int i = 0; i <= g->columns; i++) {
      if (!row[i]) continue;
      mesh->nodes[count] = (vec2){coordinate(g->bounds.low.x, g->bounds.high.x, i, g->columns), y};
      row[i] = count++;
    }
  }
}

static void fill_triangles(const grid *g, fembem_mesh *mesh) {
  int t = 0;
  for (int c = 0; c + 1 < g->changes.count; c++) {
    const patch_change run = g->changes.items[c];
    if (run.patch < 0) continue;
    const int *below = node_at(g, (grid_point){0, run.row}), *above = node_at(g, (grid_point){0, run.row + 1});
    for (int half = run.half; half < g->changes.items[c + 1].half; half++, t++) {
      const int i = half / 2;
      mesh->triangles[t][0] = below[i];
      mesh->triangles[t][1] = half % 2 ? below[i + 1] : above[i + 1];
      mesh->triangles[t][2] = half % 2 ? above[i + 1] : above[i];
      mesh->patch[t] = run.patch;
    }
  }
}

static void fill_edges(const grid *g, fembem_mesh *mesh) {
  const layout *l = g->layout;
  mesh_edge *next = mesh->edges;
  for (const layout_edge *e = l->edges; e < l->edges + l->edge_count; e++) {
    const grid_path path = path_of(g, e);
    for (int k = 0; k < path.count; k++)
      *next++ = (mesh_edge){*node_at(g, path_point(path, k)), *node_at(g, path_point(path, k + 1)), e->label, -1,
                            layout_solid_sides(l, e->left, e->right)};
  }
}

/* Before memory is taken. By Pick's theorem, the nodes are the area in squares and about half the outline. */
static fembem_status check_size(const grid *g, vec2 squares, const run_control *control, fembem_error *err) {
  const layout *l = g->layout;
  SCRATCH(scratch);
  double *areas = ARRAY(&scratch, double, l->drawing->count), nodes = 0;
  if (!areas) return fail_no_memory(err);
  layout_figure_areas(l, areas);
  for (int i = 0; i < l->drawing->count; i++) nodes += areas[i] / g->size / g->size;
  for (const layout_edge *e = l->edges; e < l->edges + l->edge_count; e++)
    if (!layout_is_meshed(l, e->left) || !layout_is_meshed(l, e->right))
      nodes += box_extent(box_around(l->points[e->from], l->points[e->to])) / g->size / 2;
  TRY(mesh_check_size(control, round(nodes), err));
  if ((squares.x + 1) * (squares.y + 1) <= greater(POINTS_ALWAYS_ALLOWED, MOST_POINTS_PER_NODE * nodes))
    return FEMBEM_OK;
  return fail(err, FEMBEM_INVALID,
              "the shapes fill under 1%% of a grid of %.0f by %.0f squares; leave out the mesh's \"kind\"", squares.x,
              squares.y);
}

fembem_status mesh_from_grid(const layout *l, double size, const run_control *control, fembem_mesh **out,
                             fembem_error *err) {
  *out = NULL;
  grid g = {.layout = l, .bounds = box_empty(), .size = size};
  for (int i = 0; i < l->point_count; i++) g.bounds = box_union(g.bounds, box_at(l->points[i]));
  const vec2 squares = in_steps(g.bounds.high, g.bounds.low, size);
  TRY(check_size(&g, squares, control, err));
  g.columns = (int)squares.x;
  g.rows = (int)squares.y;

  SCRATCH(scratch);
  const size_t point_count = (size_t)(g.columns + 1) * (g.rows + 1);
  g.node = ARRAY(&scratch, int, point_count);
  if (!g.node) return fail_no_memory(err);
  const int edge_count = trace_edges(&g, &scratch);
  if (scratch.failed) return fail_no_memory(err);
  const int triangle_count = mark_triangles(&g);
  int node_count = 0;
  for (size_t p = 0; p < point_count; p++) node_count += g.node[p];
  TRY(mesh_check_size(control, node_count, err));
  TRY(control_poll(control, PHASE_MESH, 0.5, err));

  fembem_mesh *mesh = mesh_allocate(node_count, triangle_count, edge_count, 0);
  if (!mesh) return fail_no_memory(err);
  mesh->patch_count = l->drawing->count;
  mesh->label_count = l->label_count;
  fill_nodes(&g, mesh);
  fill_triangles(&g, mesh);
  fill_edges(&g, mesh);
  *out = mesh;
  return FEMBEM_OK;
}
