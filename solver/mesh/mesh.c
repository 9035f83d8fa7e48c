#include "solver/mesh/mesh.h"

#include "solver/geometry/box.h"
#include "solver/geometry/segment.h"

static const run_limit MOST_NODES = {3e8, "no mesh can have more"};

fembem_mesh *mesh_allocate(int nodes, int triangles, int edges, int curves) {
  fembem_mesh *mesh = arena_owner_create(sizeof *mesh);
  if (!mesh) return NULL;
  mesh->node_count = nodes;
  mesh->triangle_count = triangles;
  mesh->edge_count = edges;
  mesh->curve_count = curves;
  mesh->nodes = ARRAY(&mesh->memory, vec2, nodes);
  mesh->triangles = ARRAY(&mesh->memory, int[3], triangles);
  mesh->patch = ARRAY(&mesh->memory, int, triangles);
  mesh->edges = ARRAY(&mesh->memory, mesh_edge, edges);
  mesh->curves = ARRAY(&mesh->memory, mesh_curve, curves);
  if (!mesh->memory.failed) return mesh;
  mesh_free(mesh);
  return NULL;
}

void mesh_free(fembem_mesh *mesh) {
  if (mesh) arena_free(&mesh->memory);
}

static run_limit node_limit(const run_control *control) {
  return control->nodes.most > 0 && control->nodes.most < MOST_NODES.most ? control->nodes : MOST_NODES;
}

fembem_status mesh_check_size(const run_control *control, double nodes, fembem_error *err) {
  return limit_check(node_limit(control), ceil(nodes), "nodes", err);
}

fembem_status mesh_check_growth(const run_control *control, double nodes, fembem_error *err) {
  const run_limit limit = node_limit(control);
  if (nodes <= limit.most) return control_poll(control, PHASE_MESH, 0, err);
  return fail(err, FEMBEM_LIMIT, "the mesh needs more nodes than the limit of %.15g%s%s", limit.most,
              limit.advice ? "; " : "", limit.advice ? limit.advice : "");
}

fembem_status mesh_check_areas(const fembem_mesh *mesh, fembem_error *err) {
  for (int t = 0; t < mesh->triangle_count; t++) {
    if (triangle_area(mesh, t) > 0) continue;
    const vec2 p = mesh->nodes[mesh->triangles[t][0]];
    return fail(err, FEMBEM_FAILED,
                "the mesh at (%g, %g) would be finer than its coordinates are precise; move the shapes nearer to the "
                "origin, or part those that almost touch there",
                p.x, p.y);
  }
  return FEMBEM_OK;
}

void mesh_scale(fembem_mesh *mesh, double factor) {
  if (factor == 1) return;
  for (int i = 0; i < mesh->node_count; i++) mesh->nodes[i] = scaled(factor, mesh->nodes[i]);
  for (mesh_curve *c = mesh->curves; c < mesh->curves + mesh->curve_count; c++)
    *c = (mesh_curve){scaled(factor, c->center), scaled(factor, c->radii)};
}

box mesh_bounds(const fembem_mesh *mesh) {
  box bounds = box_empty();
  for (int i = 0; i < mesh->node_count; i++) bounds = box_including(bounds, mesh->nodes[i]);
  return bounds;
}

double mesh_longest_edge(const fembem_mesh *mesh) {
  const vec2 *p = mesh->nodes;
  double longest = 0;
  for (int t = 0; t < mesh->triangle_count; t++) {
    const vec2 a = p[mesh->triangles[t][0]], b = p[mesh->triangles[t][1]], c = p[mesh->triangles[t][2]];
    longest =
        greater(longest, greater(distance_squared(a, b), greater(distance_squared(b, c), distance_squared(c, a))));
  }
  for (int e = 0; e < mesh->edge_count; e++)
    longest = greater(longest, distance_squared(p[mesh->edges[e].from], p[mesh->edges[e].to]));
  return sqrt(longest);
}

void mesh_patch_areas(const fembem_mesh *mesh, double *areas) {
  enum { RUN = 1024 }; /* partial sums keep the rounding of millions of terms small */
  for (int patch = 0; patch < mesh->patch_count; patch++) areas[patch] = 0;
  for (int t = 0; t < mesh->triangle_count;) {
    const int patch = mesh->patch[t], first = t;
    double sum = 0;
    for (; t < mesh->triangle_count && t < first + RUN && mesh->patch[t] == patch; t++) sum += triangle_area(mesh, t);
    areas[patch] += sum;
  }
}
