/* An edge is filed under one of its nodes, where its other side finds it. That is the node with fewer triangles, which
 * keeps the search linear in all, also around the hub of a fan. */
#include "solver/mesh/topology.h"

#include <string.h>

static int home_of(const int *degree, int a, int b) {
  return degree[a] < degree[b] || (degree[a] == degree[b] && a < b) ? a : b;
}

/* While a side waits for its neighbour, its entry of `opposite` links to the next side that waits at the same node.
 * A side that repeats a waiting one, as in a mesh that overlaps itself, is left without a neighbour. */
static void pair_sides(const fembem_mesh *mesh, const int *degree, int *waiting, int *opposite) {
  memset(waiting, -1, mesh->node_count * sizeof *waiting);
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const int from = side_from(mesh, side), to = side_to(mesh, side);
    int *link = &waiting[home_of(degree, from, to)];
    while (*link >= 0 && side_from(mesh, *link) + side_to(mesh, *link) != from + to) link = &opposite[*link];
    const int other = *link;
    opposite[side] = -1;
    if (other < 0) {
      *link = side;
    } else if (side_from(mesh, other) == to) {
      *link = opposite[other];
      opposite[other] = side;
      opposite[side] = other;
    }
  }
  for (int node = 0; node < mesh->node_count; node++)
    for (int side = waiting[node]; side >= 0;) {
      const int next = opposite[side];
      opposite[side] = -1;
      side = next;
    }
}

static void find_marked(const fembem_mesh *mesh, const int *degree, int *first, int *next, const mesh_topology *out) {
  memset(first, -1, mesh->node_count * sizeof *first);
  for (int e = 0; e < mesh->edge_count; e++) {
    const int home = home_of(degree, mesh->edges[e].from, mesh->edges[e].to);
    next[e] = first[home];
    first[home] = e;
    out->left[e] = out->right[e] = -1;
  }
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const int from = side_from(mesh, side), to = side_to(mesh, side);
    int e = first[from] < 0 && first[to] < 0 ? -1 : first[home_of(degree, from, to)];
    while (e >= 0 && mesh->edges[e].from + mesh->edges[e].to != from + to) e = next[e];
    out->marked[side] = e;
    if (e >= 0) (mesh->edges[e].from == from ? out->left : out->right)[e] = side;
  }
}

fembem_status mesh_topology_create(const fembem_mesh *mesh, arena *pool, mesh_topology *out, fembem_error *err) {
  SCRATCH(scratch);
  int *degree = ARRAY(&scratch, int, mesh->node_count), *first = ARRAY(&scratch, int, mesh->node_count);
  int *next = ARRAY(&scratch, int, mesh->edge_count);
  out->opposite = ARRAY(pool, int, 3 * mesh->triangle_count);
  out->marked = ARRAY(pool, int, 3 * mesh->triangle_count);
  out->left = ARRAY(pool, int, mesh->edge_count);
  out->right = ARRAY(pool, int, mesh->edge_count);
  if (scratch.failed || pool->failed) return fail_no_memory(err);

  for (int t = 0; t < mesh->triangle_count; t++)
    for (int k = 0; k < 3; k++) degree[mesh->triangles[t][k]]++;
  pair_sides(mesh, degree, first, out->opposite);
  find_marked(mesh, degree, first, next, out);
  return FEMBEM_OK;
}
