/* From a layout to its mesh: the mesher's stages in their order. */
#include "solver/mesh/delaunay/mesher.h"

/* Even a mesh of equilateral triangles has this many nodes. It is known before memory is taken. */
static fembem_status check_least_size(const layout *l, mesh_wish wish, const run_control *control, fembem_error *err) {
  SCRATCH(scratch);
  double *areas = ARRAY(&scratch, double, l->drawing->count), in_areas = 0, on_edges = 0;
  if (!areas) return fail_no_memory(err);
  const double size = wish.size > 0 ? wish.size : INFINITY;
  layout_figure_areas(l, areas);
  for (int i = 0; i < l->drawing->count; i++) {
    const double own = l->drawing->figures[i].size, h = own > 0 ? lesser(own, size) : size;
    in_areas += areas[i] / h / h / (sqrt(3) / 2);
  }
  for (const layout_edge *e = l->edges; e < l->edges + l->edge_count; e++)
    on_edges += floor(distance(l->points[e->from], l->points[e->to]) / lesser(e->size, size)) / 2;
  return mesh_check_growth(control, in_areas + on_edges, err);
}

/* Each wall gives its owners to the cells on its sides, and these to their neighbours. */
static void paint_cells(mesher *m) {
  triangulation *t = &m->plane;
  int_list reached = {0};
  for (int side = 0; side < 3 * t->cells.count; side++) {
    if (wall_at(t, side) == NO_WALL) continue;
    const layout_edge *e = &m->layout->edges[wall_at(t, side)];
    const int start = start_of(t, side), owner = start == FRAME_VERTICES + e->from ? e->left : e->right;
    mesher_node *node = &m->nodes.items[start];
    node->girth = lesser(node->girth, t->scale * e->girth);
    cell_of(t, side)->owner = owner;
    if (owner >= 0) APPEND(m->pool, reached, side / 3);
  }
  while (reached.count > 0) {
    const int c = reached.items[--reached.count];
    for (int side = 3 * c; side < 3 * c + 3; side++) {
      if (wall_at(t, side) != NO_WALL || cell_of(t, across(t, side))->owner >= 0) continue;
      cell_of(t, across(t, side))->owner = t->cells.items[c].owner;
      APPEND(m->pool, reached, across(t, side) / 3);
    }
  }
}

static fembem_status begin(mesher *m, fembem_error *err) {
  const layout *l = m->layout;
  wall_ends *walls = ARRAY(m->pool, wall_ends, l->edge_count);
  m->wall_size = ARRAY(m->pool, double, l->edge_count);
  m->figure_size = ARRAY(m->pool, double, l->drawing->count);
  for (int v = 0; v < FRAME_VERTICES; v++) APPEND(m->pool, m->nodes, (mesher_node){0});
  for (int i = 0; i < l->point_count; i++)
    APPEND(m->pool, m->nodes, (mesher_node){.position = l->points[i], .girth = INFINITY});
  if (m->pool->failed) return fail_no_memory(err);

  for (int e = 0; e < l->edge_count; e++) walls[e] = (wall_ends){l->edges[e].from, l->edges[e].to};
  TRY(triangulation_create(l->point_count, l->points, l->edge_count, walls, m->control, m->pool, &m->plane, err));
  m->tolerance = m->plane.scale * l->tolerance;
  paint_cells(m);
  sizing_begin(m);
  return m->pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}

fembem_status mesh_generate(const layout *l, mesh_wish wish, const run_control *control, fembem_mesh **out,
                            fembem_error *err) {
  *out = NULL;
  TRY(check_least_size(l, wish, control, err));
  SCRATCH(scratch);
  mesher m = {.layout = l, .control = control, .wish = wish, .pool = &scratch, .spare_vertices = FRAME_VERTICES};
  TRY(begin(&m, err));
  TRY(divide_walls(&m, err));
  TRY(improve_cells(&m, err));
  TRY(smooth_cells(&m, err));
  TRY(improve_cells(&m, err));
  return extract_mesh(&m, out, err);
}
