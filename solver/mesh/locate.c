#include "solver/mesh/locate.h"

#include "solver/geometry/box_tree.h"
#include "solver/geometry/segment.h"

struct mesh_locator {
  const fembem_mesh *mesh;
  box_tree tree;
};

static box triangle_box(const void *context, int t) {
  const fembem_mesh *mesh = context;
  const int *corner = mesh->triangles[t];
  return box_union(box_around(mesh->nodes[corner[0]], mesh->nodes[corner[1]]), box_at(mesh->nodes[corner[2]]));
}

mesh_locator *mesh_locator_create(const fembem_mesh *mesh, long expected_queries, arena *pool) {
  mesh_locator *locator = ARRAY(pool, mesh_locator, 1);
  if (!locator) return NULL;
  locator->mesh = mesh;
  const bool made = box_tree_create(mesh->triangle_count, triangle_box, mesh, expected_queries, pool, &locator->tree);
  return made ? locator : NULL;
}

/* Both triangles at an edge compute the same cross product with opposite signs, so no point falls between them. */
static bool is_within(const fembem_mesh *mesh, int t, vec2 p, double reach) {
  bool inside = true;
  for (int k = 0; k < 3; k++) {
    const vec2 a = mesh->nodes[mesh->triangles[t][k]], b = mesh->nodes[mesh->triangles[t][(k + 1) % 3]];
    if (cross(sub(a, p), sub(b, p)) >= 0) continue;
    if (reach > 0 && segment_distance(a, b, p) <= reach) return true;
    inside = false;
  }
  return inside;
}

int mesh_locate(const mesh_locator *locator, vec2 p, double reach, int most, int *triangles) {
  const box window = box_widened(box_at(p), reach);
  box_search search = box_search_begin(&locator->tree, window);
  int count = 0;
  for (int t; count < most && box_search_next(&search, &t);)
    if (boxes_meet(triangle_box(locator->mesh, t), window) && is_within(locator->mesh, t, p, reach))
      triangles[count++] = t;
  return count;
}
