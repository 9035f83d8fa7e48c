#include "solver/mesh/refine/split.h"

#include <string.h>

fembem_status edge_splits_create(const fembem_mesh *coarse, arena *pool, edge_splits *out, fembem_error *err) {
  out->coarse = coarse;
  out->side_middle = ARRAY(pool, int, 3 * coarse->triangle_count);
  out->edge_middle = ARRAY(pool, int, coarse->edge_count);
  return mesh_topology_create(coarse, pool, &out->topology, err);
}

static bool is_loose(const mesh_topology *topology, int e) { return topology->left[e] < 0 && topology->right[e] < 0; }

static bool comes_first(const mesh_topology *topology, int side) {
  return topology->opposite[side] < 0 || topology->opposite[side] > side;
}

static fembem_status allocate_fine(const edge_splits *splits, const run_control *control, fembem_mesh **fine,
                                   fembem_error *err) {
  const fembem_mesh *coarse = splits->coarse;
  long nodes = coarse->node_count, triangles = coarse->triangle_count, edges = coarse->edge_count;
  for (int side = 0; side < 3 * coarse->triangle_count; side++) {
    if (!splits->side_middle[side]) continue;
    triangles++;
    nodes += comes_first(&splits->topology, side);
  }
  for (int e = 0; e < coarse->edge_count; e++) {
    if (!splits->edge_middle[e]) continue;
    edges++;
    nodes += is_loose(&splits->topology, e);
  }
  TRY(mesh_check_size(control, (double)nodes, err));
  TRY(control_poll(control, PHASE_MESH, 0.9, err));
  *fine = mesh_allocate((int)nodes, (int)triangles, (int)edges, coarse->curve_count);
  return *fine ? FEMBEM_OK : fail_no_memory(err);
}

static int add_middle(fembem_mesh *fine, int *count, int a, int b) {
  fine->nodes[*count] = scaled(0.5, add(fine->nodes[a], fine->nodes[b]));
  return (*count)++;
}

fembem_status edge_splits_apply(edge_splits *splits, const run_control *control, fembem_mesh **out, fembem_error *err) {
  const fembem_mesh *coarse = splits->coarse;
  const mesh_topology *topology = &splits->topology;
  TRY(allocate_fine(splits, control, out, err));
  fembem_mesh *fine = *out;
  fine->patch_count = coarse->patch_count;
  fine->label_count = coarse->label_count;
  memcpy(fine->curves, coarse->curves, coarse->curve_count * sizeof *fine->curves);
  memcpy(fine->nodes, coarse->nodes, coarse->node_count * sizeof *fine->nodes);

  int count = coarse->node_count, *middle = splits->side_middle;
  for (int side = 0; side < 3 * coarse->triangle_count; side++) {
    if (!middle[side]) continue;
    middle[side] = comes_first(topology, side)
                       ? add_middle(fine, &count, side_from(coarse, side), side_to(coarse, side))
                       : middle[topology->opposite[side]];
  }
  mesh_edge *next = fine->edges;
  for (int e = 0; e < coarse->edge_count; e++) {
    const mesh_edge edge = *next++ = coarse->edges[e];
    if (!splits->edge_middle[e]) continue;
    const int side = topology->left[e] >= 0 ? topology->left[e] : topology->right[e];
    splits->edge_middle[e] = side >= 0 ? middle[side] : add_middle(fine, &count, edge.from, edge.to);
    *next = edge;
    next[-1].to = next->from = splits->edge_middle[e];
    next++;
  }
  return FEMBEM_OK;
}
