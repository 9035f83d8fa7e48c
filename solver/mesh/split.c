#include "solver/mesh/split.h"

#include "solver/base/list.h"
#include "solver/geometry/ellipse.h"

/* A node goes only so far towards its curve that each triangle keeps this share of its area. */
static const double LEAST_AREA_KEPT = 0.3;
enum { MOST_RETREATS = 6 };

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

typedef struct {
  int node, retreats;
  vec2 straight;
} moved_node;

typedef struct {
  int triangle;
  double area; /* before the move */
} watched_triangle;

/* Halves the way that a node has gone, and in the end gives it up. */
static bool retreat(fembem_mesh *fine, moved_node *move) {
  if (move->retreats > MOST_RETREATS) return false;
  vec2 *p = &fine->nodes[move->node];
  *p = ++move->retreats > MOST_RETREATS ? move->straight : between(move->straight, *p, 0.5);
  return true;
}

static fembem_status follow_curves(const edge_splits *splits, fembem_mesh *fine, fembem_error *err) {
  const fembem_mesh *coarse = splits->coarse;
  SCRATCH(scratch);
  LIST(moved_node) moves = {0};
  LIST(watched_triangle) watched = {0};
  int *move_of = ARRAY(&scratch, int, fine->node_count); /* from 1 */
  for (int e = 0; e < coarse->edge_count && !scratch.failed; e++) {
    const int node = splits->edge_middle[e];
    if (!node || coarse->edges[e].curve < 0) continue;
    APPEND(&scratch, moves, (moved_node){node, 0, fine->nodes[node]});
    move_of[node] = moves.count;
  }
  for (int t = 0; t < fine->triangle_count && !scratch.failed; t++)
    if (move_of[fine->triangles[t][0]] || move_of[fine->triangles[t][1]] || move_of[fine->triangles[t][2]])
      APPEND(&scratch, watched, (watched_triangle){t, triangle_area(fine, t)});
  if (scratch.failed) return fail_no_memory(err);

  for (int e = 0; e < coarse->edge_count; e++) {
    const mesh_edge edge = coarse->edges[e];
    if (splits->edge_middle[e] && edge.curve >= 0)
      fine->nodes[splits->edge_middle[e]] =
          arc_point(&fine->curves[edge.curve], fine->nodes[edge.from], fine->nodes[edge.to], 0.5);
  }
  for (bool retreated = true; retreated;) {
    retreated = false;
    for (int w = 0; w < watched.count; w++) {
      const int t = watched.items[w].triangle, *corner = fine->triangles[t];
      if (triangle_area(fine, t) >= LEAST_AREA_KEPT * watched.items[w].area) continue;
      for (int k = 0; k < 3; k++)
        if (move_of[corner[k]]) retreated |= retreat(fine, &moves.items[move_of[corner[k]] - 1]);
    }
  }
  return FEMBEM_OK;
}

fembem_status edge_splits_follow_curves(const edge_splits *splits, fembem_mesh **fine, fembem_error *err) {
  const fembem_status status = (*fine)->curve_count ? follow_curves(splits, *fine, err) : FEMBEM_OK;
  if (status == FEMBEM_OK) return FEMBEM_OK;
  mesh_free(*fine);
  *fine = NULL;
  return status;
}
