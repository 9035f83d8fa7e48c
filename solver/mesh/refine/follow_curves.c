/* Moves new nodes onto their curves. One that would crush a triangle, or push its edges through others across a gap of
 * free space, goes back by halves towards its chord, where all was well. */
#include "solver/base/list.h"
#include "solver/geometry/box_tree.h"
#include "solver/geometry/ellipse.h"
#include "solver/geometry/segment.h"
#include "solver/mesh/refine/split.h"

/* Each triangle keeps this share of its area. */
static const double LEAST_AREA_KEPT = 0.3;
enum { MOST_RETREATS = 6 };

typedef struct {
  int node, retreats;
  vec2 straight;
} moved_node;

typedef struct {
  int triangle;
  double area; /* before the move */
} watched_triangle;

/* A marked edge of the fine mesh that lacks a triangle on some side. */
typedef struct {
  int from, to;
} open_edge;

typedef struct {
  fembem_mesh *mesh;
  arena *scratch;
  int *move_of; /* for each node: its move, from 1 */
  LIST(moved_node) moves;
  LIST(watched_triangle) watched;
  LIST(open_edge) open;
  box_tree open_tree;
} follower;

/* Wide enough for wherever its ends may go. */
static box open_edge_box(const void *context, int item) {
  const follower *f = context;
  const box tight = box_around(f->mesh->nodes[f->open.items[item].from], f->mesh->nodes[f->open.items[item].to]);
  return box_widened(tight, box_extent(tight) / 2);
}

static void list_edges(follower *f, const edge_splits *splits) {
  for (int e = 0; e < splits->coarse->edge_count; e++) {
    const mesh_edge edge = splits->coarse->edges[e];
    const int middle = splits->edge_middle[e];
    if (middle && edge.curve >= 0) {
      APPEND(f->scratch, f->moves, (moved_node){middle, 0, f->mesh->nodes[middle]});
      f->move_of[middle] = f->moves.count;
    }
    if (splits->topology.left[e] >= 0 && splits->topology.right[e] >= 0) continue;
    APPEND(f->scratch, f->open, (open_edge){edge.from, middle ? middle : edge.to});
    if (middle) APPEND(f->scratch, f->open, (open_edge){edge.to, middle});
  }
  box_tree_create(f->open.count, open_edge_box, f, f->open.count, f->scratch, &f->open_tree);
}

static void list_triangles(follower *f) {
  for (int t = 0; t < f->mesh->triangle_count; t++) {
    const int *corner = f->mesh->triangles[t];
    if (f->move_of[corner[0]] || f->move_of[corner[1]] || f->move_of[corner[2]])
      APPEND(f->scratch, f->watched, (watched_triangle){t, triangle_area(f->mesh, t)});
  }
}

/* Says whether the node had anywhere to go back to. */
static bool retreat(const follower *f, int node) {
  moved_node *move = f->move_of[node] ? &f->moves.items[f->move_of[node] - 1] : NULL;
  if (!move || move->retreats > MOST_RETREATS) return false;
  vec2 *p = &f->mesh->nodes[node];
  *p = ++move->retreats > MOST_RETREATS ? move->straight : between(move->straight, *p, 0.5);
  return true;
}

static bool relieve_triangles(const follower *f) {
  bool retreated = false;
  for (int w = 0; w < f->watched.count; w++) {
    const int t = f->watched.items[w].triangle;
    if (triangle_area(f->mesh, t) >= LEAST_AREA_KEPT * f->watched.items[w].area) continue;
    for (int k = 0; k < 3; k++) retreated |= retreat(f, f->mesh->triangles[t][k]);
  }
  return retreated;
}

/* A new node is at the `to` of its edges. */
static bool relieve_edges(const follower *f) {
  const vec2 *p = f->mesh->nodes;
  bool retreated = false;
  for (int i = 0; i < f->open.count; i++) {
    const open_edge e = f->open.items[i];
    if (!f->move_of[e.to]) continue;
    box_search search = box_search_begin(&f->open_tree, box_around(p[e.from], p[e.to]));
    for (int j; box_search_next(&search, &j);) {
      const open_edge other = f->open.items[j];
      vec2 where;
      if (segments_cross(p[e.from], p[e.to], p[other.from], p[other.to], &where)) retreated |= retreat(f, e.to);
    }
  }
  return retreated;
}

static fembem_status follow_curves(const edge_splits *splits, fembem_mesh *fine, fembem_error *err) {
  SCRATCH(scratch);
  follower f = {.mesh = fine, .scratch = &scratch, .move_of = ARRAY(&scratch, int, fine->node_count)};
  if (scratch.failed) return fail_no_memory(err);
  list_edges(&f, splits);
  list_triangles(&f);
  if (scratch.failed) return fail_no_memory(err);

  for (int e = 0; e < splits->coarse->edge_count; e++) {
    const mesh_edge edge = splits->coarse->edges[e];
    const int middle = splits->edge_middle[e];
    if (middle && edge.curve >= 0)
      fine->nodes[middle] = arc_point(&fine->curves[edge.curve], fine->nodes[edge.from], fine->nodes[edge.to], 0.5);
  }
  for (bool retreated = true; retreated;) retreated = relieve_triangles(&f) || relieve_edges(&f);
  return FEMBEM_OK;
}

fembem_status edge_splits_follow_curves(const edge_splits *splits, fembem_mesh **fine, fembem_error *err) {
  fembem_status status = (*fine)->curve_count ? follow_curves(splits, *fine, err) : FEMBEM_OK;
  if (status == FEMBEM_OK) status = mesh_check_areas(*fine, err);
  if (status == FEMBEM_OK) return FEMBEM_OK;
  mesh_free(*fine);
  *fine = NULL;
  return status;
}
