/* Rivara's longest-edge refinement: a triangle that has any side halved has its longest halved first, which keeps every
 * angle above half the least that the first mesh had. It goes level by level, so that each new node is on its curve
 * before the triangles beside it are split again. */
#include "solver/base/list.h"
#include "solver/geometry/segment.h"
#include "solver/mesh/refine.h"
#include "solver/mesh/refine/split.h"

/* The tangent of the widest angle at which two edges make a cusp. */
static const double CUSP_SLOPE = 0.4;

/* A mesh, and the bisections that are still owed to it. */
typedef struct {
  arena memory;
  const fembem_mesh *mesh;
  fembem_mesh *owned; /* the same, unless it is the caller's */
  const unsigned char *triangle_depth, *edge_depth;
} level;

static void level_free(level *l) {
  mesh_free(l->owned);
  arena_free(&l->memory);
}

typedef struct {
  edge_splits splits;
  arena *scratch;
  int_list sides, edges; /* to be halved, with all that follows from it */
  int *first_end;        /* of each node: one end (2e or 2e + 1) of a marked edge there, or −1 */
  int *next_end;         /* of each end: the next one at that node */
} closure;

static int longest_side(const fembem_mesh *mesh, int t) {
  int longest = 3 * t;
  double most = 0;
  for (int side = 3 * t; side < 3 * t + 3; side++) {
    const double length = distance_squared(mesh->nodes[side_from(mesh, side)], mesh->nodes[side_to(mesh, side)]);
    if (length <= most) continue;
    most = length;
    longest = side;
  }
  return longest;
}

static int end_node(const fembem_mesh *mesh, int end) {
  return end % 2 ? mesh->edges[end / 2].to : mesh->edges[end / 2].from;
}

static vec2 away_from(const fembem_mesh *mesh, int end) {
  return sub(mesh->nodes[end_node(mesh, end ^ 1)], mesh->nodes[end_node(mesh, end)]);
}

static void link_ends(closure *c) {
  const fembem_mesh *mesh = c->splits.coarse;
  memset(c->first_end, -1, mesh->node_count * sizeof *c->first_end);
  for (int end = 0; end < 2 * mesh->edge_count; end++) {
    c->next_end[end] = c->first_end[end_node(mesh, end)];
    c->first_end[end_node(mesh, end)] = end;
  }
}

/* Where curves touch, the shorter chord of one could cross the long chord of the other: they shorten together. */
static void halve_other_leg(closure *c, int end) {
  const fembem_mesh *mesh = c->splits.coarse;
  const vec2 leg = away_from(mesh, end);
  for (int other = c->first_end[end_node(mesh, end)]; other >= 0; other = c->next_end[other]) {
    const vec2 other_leg = away_from(mesh, other);
    if (mesh->edges[other / 2].curve != mesh->edges[end / 2].curve &&
        fabs(cross(leg, other_leg)) < CUSP_SLOPE * dot(leg, other_leg) && dot(other_leg, other_leg) > dot(leg, leg) / 2)
      APPEND(c->scratch, c->edges, other / 2);
  }
}

static void halve_edge(closure *c, int e) {
  const mesh_topology *topology = &c->splits.topology;
  if (c->splits.edge_middle[e]) return;
  c->splits.edge_middle[e] = true;
  APPEND(c->scratch, c->sides, topology->left[e] >= 0 ? topology->left[e] : topology->right[e]);
  halve_other_leg(c, 2 * e);
  halve_other_leg(c, 2 * e + 1);
}

static void halve_side(closure *c, int side) {
  const mesh_topology *topology = &c->splits.topology;
  if (side < 0 || c->splits.side_middle[side]) return;
  c->splits.side_middle[side] = true;
  APPEND(c->scratch, c->sides, topology->opposite[side]);
  APPEND(c->scratch, c->sides, longest_side(c->splits.coarse, side / 3));
  if (topology->marked[side] >= 0) APPEND(c->scratch, c->edges, topology->marked[side]);
}

static void choose_edges(closure *c, const level *from) {
  link_ends(c);
  for (int t = 0; t < from->mesh->triangle_count; t++)
    if (from->triangle_depth[t]) halve_side(c, longest_side(from->mesh, t));
  for (int e = 0; e < from->mesh->edge_count; e++)
    if (from->edge_depth[e]) halve_edge(c, e);
  while (c->sides.count > 0 || c->edges.count > 0) {
    if (c->sides.count > 0)
      halve_side(c, c->sides.items[--c->sides.count]);
    else
      halve_edge(c, c->edges.items[--c->edges.count]);
  }
}

typedef struct {
  fembem_mesh *mesh;
  unsigned char *depth;
  int count;
} children;

static int less_one(int depth) { return depth > 0 ? depth - 1 : 0; }

static void add_child(children *out, int a, int b, int c, int patch, int depth) {
  out->depth[out->count] = (unsigned char)depth;
  set_triangle(out->mesh, out->count++, a, b, c, patch);
}

/* The triangle apex, a, b; or its two halves, if its side from a to b has a middle. */
static void add_halves(children *out, int apex, int a, int b, int middle, int patch, int depth) {
  add_child(out, apex, a, middle ? middle : b, patch, middle ? less_one(depth) : depth);
  if (middle) add_child(out, apex, middle, b, patch, less_one(depth));
}

static void split_triangle(const level *from, const int *side_middle, int t, children *out) {
  const int *corner = from->mesh->triangles[t], *middle = &side_middle[3 * t];
  const int patch = from->mesh->patch[t], depth = less_one(from->triangle_depth[t]);
  if (!middle[0] && !middle[1] && !middle[2]) {
    add_child(out, corner[0], corner[1], corner[2], patch, 0);
    return;
  }
  const int k = longest_side(from->mesh, t) % 3, next = (k + 1) % 3, last = (k + 2) % 3;
  add_halves(out, middle[k], corner[k], corner[next], middle[last], patch, depth);
  add_halves(out, middle[k], corner[last], corner[k], middle[next], patch, depth);
}

static fembem_status bisect_once(const level *from, const run_control *control, level *to, fembem_error *err) {
  const fembem_mesh *mesh = from->mesh;
  SCRATCH(scratch);
  closure c = {.scratch = &scratch};
  c.first_end = ARRAY(&scratch, int, mesh->node_count);
  c.next_end = ARRAY(&scratch, int, 2 * mesh->edge_count);
  TRY(edge_splits_create(mesh, &scratch, &c.splits, err));
  choose_edges(&c, from);
  if (scratch.failed) return fail_no_memory(err);
  TRY(edge_splits_apply(&c.splits, control, &to->owned, err));

  children made = {.mesh = to->owned, .depth = ARRAY(&to->memory, unsigned char, to->owned->triangle_count)};
  unsigned char *edge_depth = ARRAY(&to->memory, unsigned char, to->owned->edge_count);
  if (to->memory.failed) return fail_no_memory(err);
  to->mesh = to->owned;
  to->triangle_depth = made.depth;
  to->edge_depth = edge_depth;
  for (int t = 0; t < mesh->triangle_count; t++) split_triangle(from, c.splits.side_middle, t, &made);
  for (int e = 0; e < mesh->edge_count; e++)
    for (int part = c.splits.edge_middle[e] ? 2 : 1; part > 0; part--)
      *edge_depth++ = (unsigned char)less_one(from->edge_depth[e]);
  return edge_splits_follow_curves(&c.splits, &to->owned, err);
}

static bool owes_any(const level *l) {
  for (int t = 0; t < l->mesh->triangle_count; t++)
    if (l->triangle_depth[t]) return true;
  for (int e = 0; e < l->mesh->edge_count; e++)
    if (l->edge_depth[e]) return true;
  return false;
}

fembem_status mesh_bisect(const fembem_mesh *mesh, const unsigned char *triangle_depth, const unsigned char *edge_depth,
                          const run_control *control, fembem_mesh **out, fembem_error *err) {
  *out = NULL;
  SCOPED(level_free) level current = {.mesh = mesh, .triangle_depth = triangle_depth, .edge_depth = edge_depth};
  do {
    level next = {0};
    const fembem_status status = bisect_once(&current, control, &next, err);
    level_free(&current);
    current = next;
    TRY(status);
  } while (owes_any(&current));
  *out = current.owned;
  current.owned = NULL;
  return FEMBEM_OK;
}
