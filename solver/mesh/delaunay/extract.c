/* From the triangulated plane to the mesh. Nodes and triangles that are near each other get near numbers, which every
 * later loop over the mesh gains from. */
#include "solver/geometry/box_tree.h"
#include "solver/mesh/delaunay/mesher.h"

static box vertex_box(const void *plane, int v) { return box_at(vertex_at(plane, v)); }

static bool is_node(const mesher *m, int v) {
  return is_on_wall(m, v) || layout_is_meshed(m->layout, cell_of(&m->plane, m->plane.vertices.items[v].side)->owner);
}

static bool is_edge(const triangulation *t, int side) { return wall_at(t, side) != NO_WALL && side < across(t, side); }

static fembem_mesh *allocate(const mesher *m) {
  const triangulation *t = &m->plane;
  int nodes = 0, triangles = 0, edges = 0;
  for (int v = 0; v < t->vertices.count; v++) nodes += is_node(m, v);
  for (int c = 0; c < t->cells.count; c++) triangles += layout_is_meshed(m->layout, t->cells.items[c].owner);
  for (int side = 0; side < 3 * t->cells.count; side++) edges += is_edge(t, side);
  return mesh_allocate(nodes, triangles, edges, m->layout->curve_count);
}

static void fill_nodes(const mesher *m, const int *order, int *number, fembem_mesh *mesh) {
  for (int i = 0, count = 0; i < m->plane.vertices.count; i++) {
    const int v = order[i];
    if (!is_node(m, v)) continue;
    mesh->nodes[count] =
        is_on_wall(m, v) ? m->nodes.items[v].position : from_lattice(&m->plane, vertex_at(&m->plane, v));
    number[v] = count++;
  }
}

static int lowest_node(const cell *c, const int *number) {
  int lowest = number[c->corner[0]];
  for (int k = 1; k < 3; k++)
    if (number[c->corner[k]] < lowest) lowest = number[c->corner[k]];
  return lowest;
}

/* In the order of their lowest nodes. `place` is zeroed, and has room for one more than the nodes. */
static void fill_triangles(const mesher *m, const int *number, int *place, fembem_mesh *mesh) {
  const cell *first = m->plane.cells.items, *end = first + m->plane.cells.count;
  for (const cell *c = first; c < end; c++)
    if (layout_is_meshed(m->layout, c->owner)) place[lowest_node(c, number) + 1]++;
  for (int node = 0; node < mesh->node_count; node++) place[node + 1] += place[node];
  for (const cell *c = first; c < end; c++) {
    if (!layout_is_meshed(m->layout, c->owner)) continue;
    const int t = place[lowest_node(c, number)]++;
    for (int k = 0; k < 3; k++) mesh->triangles[t][k] = number[c->corner[k]];
    mesh->patch[t] = m->layout->patch[c->owner];
  }
}

static void fill_edges(const mesher *m, const int *number, fembem_mesh *mesh) {
  const triangulation *t = &m->plane;
  for (int side = 0, count = 0; side < 3 * t->cells.count; side++) {
    if (!is_edge(t, side)) continue;
    const layout_edge *wall = &m->layout->edges[wall_at(t, side)];
    const unsigned solid = layout_solid_sides(m->layout, cell_of(t, side)->owner, cell_of(t, across(t, side))->owner);
    mesh->edges[count++] =
        (mesh_edge){number[start_of(t, side)], number[end_of(t, side)], wall->label, wall->curve, solid};
  }
}

static fembem_status fill_mesh(const mesher *m, fembem_mesh *mesh, fembem_error *err) {
  TRY(mesh_check_size(m->control, mesh->node_count, err));
  SCRATCH(scratch);
  const int *order = order_by_place(m->plane.vertices.count, vertex_box, &m->plane, &scratch);
  int *number = ARRAY(&scratch, int, m->plane.vertices.count), *place = ARRAY(&scratch, int, mesh->node_count + 1);
  if (scratch.failed) return fail_no_memory(err);
  mesh->patch_count = m->layout->drawing->count;
  mesh->label_count = m->layout->label_count;
  for (int c = 0; c < mesh->curve_count; c++) mesh->curves[c] = m->layout->curves[c];
  fill_nodes(m, order, number, mesh);
  fill_triangles(m, number, place, mesh);
  fill_edges(m, number, mesh);
  return mesh_check_areas(mesh, err);
}

fembem_status extract_mesh(const mesher *m, fembem_mesh **out, fembem_error *err) {
  fembem_mesh *mesh = allocate(m);
  const fembem_status status = mesh ? fill_mesh(m, mesh, err) : fail_no_memory(err);
  if (status == FEMBEM_OK)
    *out = mesh;
  else
    mesh_free(mesh);
  return status;
}
