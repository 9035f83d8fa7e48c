/* The number of triangles over a point is the winding number of the outline around it. So every overlap shows on the
 * outline, and it is enough to look at the edges that do not have two triangles. */
#include "solver/mesh/import/conformity.h"

#include "solver/base/list.h"
#include "solver/geometry/box_tree.h"
#include "solver/geometry/segment.h"
#include "solver/mesh/locate.h"

/* Relative to the length of an edge. */
static const double ROUNDING = 1e-10;

enum { POLL_EVERY = 1024 };

typedef struct {
  int from, to;
  int triangle; /* or −1 for a loose edge */
} open_edge;

typedef struct {
  const fembem_mesh *mesh;
  double touching;
  LIST(open_edge) edges;
  box_tree tree;
  const mesh_locator *locator;
} outline;

static box edge_box(const void *context, int item) {
  const outline *o = context;
  const box tight = box_around(o->mesh->nodes[o->edges.items[item].from], o->mesh->nodes[o->edges.items[item].to]);
  return box_widened(tight, 2 * o->touching * box_extent(tight));
}

static bool has_node(const fembem_mesh *mesh, int t, int node) {
  return mesh->triangles[t][0] == node || mesh->triangles[t][1] == node || mesh->triangles[t][2] == node;
}

/* Says more exactly what an overlap of triangles is, if it is one of the usual mistakes. */
static mesh_flaw explain_overlap(const fembem_mesh *mesh, mesh_flaw flaw) {
  const int suspects[2] = {flaw.triangle, flaw.other};
  for (int s = 0; s < 2; s++) {
    const int *corner = mesh->triangles[suspects[s]];
    for (int t = 0; t < mesh->triangle_count; t++)
      if (t != suspects[s] && has_node(mesh, t, corner[0]) && has_node(mesh, t, corner[1]) &&
          has_node(mesh, t, corner[2]))
        return (mesh_flaw){FLAW_REPEATED, larger(t, suspects[s]), smaller(t, suspects[s]), .point = flaw.point};
  }
  for (int k = 0; k < 6; k++) {
    const int a = side_from(mesh, 3 * suspects[k / 3] + k % 3), b = side_to(mesh, 3 * suspects[k / 3] + k % 3);
    for (int t = 0, sharing = 0; t < mesh->triangle_count; t++)
      if (has_node(mesh, t, a) && has_node(mesh, t, b) && ++sharing == 3)
        return (mesh_flaw){FLAW_THREE, t, -1, .edge = {a, b}, .point = between(mesh->nodes[a], mesh->nodes[b], 0.5)};
  }
  return flaw;
}

static mesh_flaw overlap(const fembem_mesh *mesh, open_edge e, int triangle, vec2 point) {
  if (e.triangle < 0) return (mesh_flaw){FLAW_OVERLAP, -1, triangle, .edge = {e.from, e.to}, .point = point};
  const int later = larger(e.triangle, triangle);
  return explain_overlap(mesh, (mesh_flaw){FLAW_OVERLAP, later, e.triangle + triangle - later, .point = point});
}

/* The ends of f against the edge e. */
static mesh_flaw find_touch(const outline *o, open_edge e, open_edge f) {
  const fembem_mesh *mesh = o->mesh;
  const vec2 a = mesh->nodes[e.from], b = mesh->nodes[e.to];
  const double reach = o->touching * lesser(distance(a, b), distance(mesh->nodes[f.from], mesh->nodes[f.to]));
  for (int k = 0; k < 2; k++) {
    const int node = k ? f.to : f.from;
    const vec2 p = mesh->nodes[node];
    if (node == e.from || node == e.to || segment_distance(a, b, p) > reach) continue;
    /* On the inner side it is the far side of a thin part, or else will be found to overlap. */
    const bool is_inside = turn(a, b, p) > ROUNDING * distance_squared(a, b);
    if (e.triangle >= 0 && (is_inside || has_node(mesh, e.triangle, node))) continue;
    const bool at_end = distance(p, b) <= reach, is_twin = at_end || distance(p, a) <= reach;
    return (mesh_flaw){is_twin ? FLAW_TWIN_NODES : FLAW_HANGING,         e.triangle, f.triangle, node,
                       {at_end ? e.to : e.from, at_end ? e.from : e.to}, p};
  }
  return (mesh_flaw){.kind = FLAW_NONE};
}

static mesh_flaw find_contact(const outline *o, int index) {
  const open_edge e = o->edges.items[index];
  const box window = edge_box(o, index);
  box_search search = box_search_begin(&o->tree, window);
  for (int j; box_search_next(&search, &j);) {
    if (j == index || !boxes_meet(window, edge_box(o, j))) continue;
    const mesh_flaw flaw = find_touch(o, e, o->edges.items[j]);
    if (flaw.kind) return flaw;
  }
  return (mesh_flaw){.kind = FLAW_NONE};
}

static mesh_flaw find_overlap(const outline *o, int index) {
  const vec2 *p = o->mesh->nodes;
  const open_edge e = o->edges.items[index];
  box_search search = box_search_begin(&o->tree, edge_box(o, index));
  for (int j; box_search_next(&search, &j);) {
    const open_edge f = o->edges.items[j];
    vec2 point = p[e.from];
    const bool repeats = j != index && f.from == e.from && f.to == e.to;
    if (!repeats && !segments_cross(p[e.from], p[e.to], p[f.from], p[f.to], &point)) continue;
    if (f.triangle >= 0) return overlap(o->mesh, e, f.triangle, point);
    if (e.triangle < 0) return (mesh_flaw){FLAW_CROSSING, -1, -1, .edge = {e.from, e.to}, .point = point};
  }
  const vec2 middle = between(p[e.from], p[e.to], 0.5);
  int found[2];
  for (int k = mesh_locate(o->locator, middle, 0, 2, found) - 1; k >= 0; k--)
    if (found[k] != e.triangle) return overlap(o->mesh, e, found[k], middle);
  return (mesh_flaw){.kind = FLAW_NONE};
}

fembem_status mesh_find_flaw(const fembem_mesh *mesh, const mesh_topology *topology, double touching,
                             const run_control *control, mesh_flaw *out, fembem_error *err) {
  SCRATCH(scratch);
  outline o = {.mesh = mesh, .touching = touching};
  for (int side = 0; side < 3 * mesh->triangle_count; side++)
    if (topology->opposite[side] < 0)
      APPEND(&scratch, o.edges, (open_edge){side_from(mesh, side), side_to(mesh, side), side / 3});
  for (int e = 0; e < mesh->edge_count; e++)
    if (topology->left[e] < 0 && topology->right[e] < 0)
      APPEND(&scratch, o.edges, (open_edge){mesh->edges[e].from, mesh->edges[e].to, -1});
  box_tree_create(o.edges.count, edge_box, &o, o.edges.count, &scratch, &o.tree);
  o.locator = mesh_locator_create(mesh, o.edges.count, &scratch);
  if (scratch.failed) return fail_no_memory(err);

  /* Contacts first: by rounding they can look like overlaps, and they have the more useful message. */
  *out = (mesh_flaw){.kind = FLAW_NONE};
  for (int pass = 0; pass < 2; pass++)
    for (int i = 0; i < o.edges.count && !out->kind; i++) {
      if (i % POLL_EVERY == 0) TRY(control_poll(control, PHASE_MESH, 0.9, err));
      *out = pass == 0 ? find_contact(&o, i) : find_overlap(&o, i);
    }
  return FEMBEM_OK;
}
