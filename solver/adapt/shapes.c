#include "solver/adapt/shapes.h"

#include "solver/adapt/regions.h"
#include "solver/base/vectors.h"
#include "solver/fem/element.h"
#include "solver/geometry/segment.h"

/* The shortest edge that a probe asks for, as a part of its electrode's length; and how many probes are heard. */
static const double FINEST_SHARE = 1.0 / 1000;
enum { MOST_PROBES = 64 };

/* At a region tolerance of 10⁻³ this buys a probe about a thousand triangles. */
static const double STENCIL_WEIGHT = 3e-3;

/* The slivers that a patch lacks count as positive, and those that it has too many as negative. */
typedef struct {
  double area, net_slivers, all_slivers;
} patch_area;

static void sum_areas(const discrete_space *space, patch_area *areas) {
  const fembem_mesh *mesh = space->mesh;
  for (int t = 0; t < mesh->triangle_count; t++) areas[mesh->patch[t]].area += triangle_area(mesh, t);
  for (int e = 0, patch[2]; e < mesh->edge_count; e++) {
    if (!patches_beside(space, e, patch)) continue;
    const mesh_edge *edge = &mesh->edges[e];
    const int inner = curve_is_on_left(mesh, edge) ? 0 : 1;
    const double sliver = sliver_area(mesh, edge);
    for (int k = 0; k < 2; k++) {
      if (patch[k] < 0) continue;
      areas[patch[k]].net_slivers += k == inner ? sliver : -sliver;
      areas[patch[k]].all_slivers += sliver;
    }
  }
}

fembem_status set_area_errors(const discrete_space *space, const adapt_goal *goal, error_map *errors,
                              fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  SCRATCH(scratch);
  patch_area *areas = ARRAY(&scratch, patch_area, mesh->patch_count);
  if (!areas) return fail_no_memory(err);
  sum_areas(space, areas);
  int curved = 0;
  for (int p = 0; p < mesh->patch_count; p++) curved += areas[p].all_slivers > 0;
  const double budget = patch_budget(goal->region_tolerance / goal->tolerance, curved);

  vector_zero(mesh->edge_count, errors->edges);
  for (int e = 0, patch[2]; e < mesh->edge_count; e++) {
    if (!patches_beside(space, e, patch)) continue;
    for (int k = 0; k < 2; k++) {
      if (patch[k] < 0) continue;
      const patch_area *own = &areas[patch[k]];
      const double share = sliver_area(mesh, &mesh->edges[e]) / own->all_slivers;
      errors->edges[e] += 2 * fabs(own->net_slivers) / own->area * share / budget;
    }
  }
  return FEMBEM_OK;
}

static double distance_from_probes(const adapt_goal *goal, vec2 a, vec2 b) {
  double least = INFINITY;
  for (int k = 0; k < goal->probe_count && k < MOST_PROBES; k++)
    least = fmin(least, segment_distance(a, b, goal->probes[k]));
  return least;
}

void set_probe_errors(const discrete_space *space, const adapt_goal *goal, error_map *errors) {
  const fembem_mesh *mesh = space->mesh;
  vector_zero(mesh->edge_count, errors->edges);
  int boundary = -1;
  double finest = 0;
  for (const interface_edge *e = space->gamma.edges; e < space->gamma.edges + space->gamma.edge_count; e++) {
    if (e->boundary < 0 || mesh->edges[e->marked].curve >= 0) continue;
    if (e->boundary != boundary) finest = FINEST_SHARE * boundary_length(&space->boundaries[boundary = e->boundary]);
    const vec2 a = mesh->nodes[e->from], b = mesh->nodes[e->to];
    const double excess = distance(a, b) / fmax(finest, distance_from_probes(goal, a, b));
    if (excess > 1) errors->edges[e->marked] = excess * goal->tolerance;
  }
}

fembem_status set_stencil_errors(const discrete_space *space, const adapt_goal *goal, error_map *errors,
                                 fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  vector_zero(mesh->edge_count, errors->edges);
  if (goal->probe_count == 0) return FEMBEM_OK;
  SCRATCH(scratch);
  double *areas = ARRAY(&scratch, double, mesh->patch_count);
  if (!areas) return fail_no_memory(err);
  mesh_patch_areas(mesh, areas);
  const double weight =
      STENCIL_WEIGHT / patch_budget(goal->region_tolerance / goal->tolerance, fmin(goal->probe_count, MOST_PROBES));
  for (int t = 0; t < mesh->triangle_count; t++) {
    const vec2 center = centroid_of(mesh, t);
    const double area = triangle_area(mesh, t), gap = fmax(0, distance_from_probes(goal, center, center) - sqrt(area));
    const double share = area / fmax(gap * gap, areas[mesh->patch[t]] / 400);
    errors->triangles[t] = weight * pow(fmin(share, 1), 2);
  }
  return FEMBEM_OK;
}
