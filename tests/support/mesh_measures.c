#include "tests/support/mesh_measures.h"

#include "solver/geometry/ellipse.h"
#include "solver/geometry/segment.h"
#include "solver/mesh/import/conformity.h"

static const char *const FLAWS[] = {[FLAW_REPEATED] = "a triangle is repeated",
                                    [FLAW_THREE] = "an edge has three triangles",
                                    [FLAW_OVERLAP] = "something overlaps",
                                    [FLAW_CROSSING] = "loose edges cross",
                                    [FLAW_HANGING] = "a node hangs",
                                    [FLAW_TWIN_NODES] = "two nodes coincide"};

const char *mesh_complaint(const fembem_mesh *mesh) {
  SCRATCH(scratch);
  mesh_topology topology;
  mesh_flaw flaw;
  bool *used = ARRAY(&scratch, bool, mesh->node_count);
  if (mesh_topology_create(mesh, &scratch, &topology, NULL)) return "there is no memory";
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const int other = topology.opposite[side];
    if (!(triangle_area(mesh, side / 3) > 0)) return "a triangle is turned over";
    if ((other < 0 || mesh->patch[other / 3] != mesh->patch[side / 3]) && topology.marked[side] < 0)
      return "a border is not marked";
    used[side_from(mesh, side)] = true;
  }
  for (int e = 0; e < mesh->edge_count; e++) {
    const mesh_edge edge = mesh->edges[e];
    used[edge.from] = used[edge.to] = true;
    if ((edge.solid & SOLID_LEFT && topology.left[e] >= 0) || (edge.solid & SOLID_RIGHT && topology.right[e] >= 0))
      return "a triangle is inside an electrode";
  }
  for (int node = 0; node < mesh->node_count; node++)
    if (!used[node]) return "a node is unused";
  /* Nodes are exact here, so only rounding counts as touching: the gap in a cusp can be far narrower than in a file. */
  return mesh_find_flaw(mesh, &topology, 1e-10, &(run_control){0}, &flaw, NULL) ? "there is no memory"
                                                                                : FLAWS[flaw.kind];
}

double triangle_least_angle(const fembem_mesh *mesh, int t) {
  double least = M_PI;
  for (int side = 3 * t; side < 3 * t + 3; side++) {
    const vec2 apex = mesh->nodes[mesh->triangles[t][side % 3]];
    const vec2 u = sub(mesh->nodes[side_from(mesh, side)], apex), v = sub(mesh->nodes[side_to(mesh, side)], apex);
    least = fmin(least, atan2(cross(u, v), dot(u, v)));
  }
  return least * 180 / M_PI;
}

double mesh_least_angle(const fembem_mesh *mesh) {
  double least = 60;
  for (int t = 0; t < mesh->triangle_count; t++) least = fmin(least, triangle_least_angle(mesh, t));
  return least;
}

double mesh_distance_from_curves(const fembem_mesh *mesh) {
  double most = 0;
  for (const mesh_edge *e = mesh->edges; e < mesh->edges + mesh->edge_count; e++)
    for (int k = 0; k < 2 && e->curve >= 0; k++)
      most = fmax(most, fabs(ellipse_distance(&mesh->curves[e->curve], mesh->nodes[k ? e->to : e->from])));
  return most;
}

void mesh_curved_areas(const fembem_mesh *mesh, double *areas) {
  SCRATCH(scratch);
  mesh_topology topology;
  mesh_patch_areas(mesh, areas);
  if (mesh_topology_create(mesh, &scratch, &topology, NULL)) return;
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    if (topology.marked[side] < 0 || mesh->edges[topology.marked[side]].curve < 0) continue;
    const mesh_curve *curve = &mesh->curves[mesh->edges[topology.marked[side]].curve];
    const vec2 a = mesh->nodes[side_from(mesh, side)], b = mesh->nodes[side_to(mesh, side)];
    const double span = arc_span(curve, a, b), sliver = curve->radii.x * curve->radii.y * (span - sin(span)) / 2;
    areas[mesh->patch[side / 3]] += turn(a, b, curve->center) > 0 ? sliver : -sliver;
  }
}
