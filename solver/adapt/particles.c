#include "solver/adapt/regions.h"
#include "solver/adapt/shapes.h"
#include "solver/base/vectors.h"
#include "solver/fem/element.h"
#include "solver/post/force/particle.h"

/* At a region tolerance of 10⁻³ this buys a particle about ten thousand triangles, or 150 edges. */
static const double PARTICLE_WEIGHT = 0.04;

typedef struct {
  box mesh, items[MOST_PARTICLES];
  int count;
} particle_list;

static bool offer(particle_list *list, box body) {
  if (list->count == MOST_PARTICLES || !is_particle_size(body, list->mesh)) return false;
  list->items[list->count++] = body;
  return true;
}

/* The force goes with the outline's own shape, which holds too little energy to be refined for that. So each edge
 * counts with the cube of its length in radii. */
static void find_floating_particles(const discrete_space *space, particle_list *list, double *edge_errors) {
  for (int b = 0; b < space->problem.boundary_count; b++) {
    const boundary_part *part = &space->boundaries[b];
    if (!electrode_is_passive(&space->problem.boundaries[b]) || part->edge_count == 0) continue;
    const box body = boundary_bounds(part);
    if (!offer(list, body)) continue;
    for (int e = 0; e < part->edge_count; e++)
      edge_errors[part->marked[e]] = pow(distance(part->edges[e].a, part->edges[e].b) / (box_extent(body) / 2), 3);
  }
}

/* Those that lie in a mesh of free space's own coefficient; in any other their force is not defined. */
static fembem_status find_permeable_particles(const discrete_space *space, particle_list *list, fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  SCRATCH(scratch);
  box *bodies = ARRAY(&scratch, box, mesh->patch_count);
  if (!bodies) return fail_no_memory(err);
  for (int p = 0; p < mesh->patch_count; p++) bodies[p] = box_empty();
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const int t = side / 3, opposite = space->topology.opposite[side];
    if (opposite >= 0 && is_permeable(space, t) && !is_permeable(space, opposite / 3))
      bodies[mesh->patch[t]] = box_including(bodies[mesh->patch[t]], mesh->nodes[side_from(mesh, side)]);
  }
  for (int p = 0; p < mesh->patch_count; p++)
    if (box_extent(bodies[p]) > 0 && patch_is_passive(&space->problem, p)) offer(list, bodies[p]);
  return FEMBEM_OK;
}

/* A hole has no weight as a region, and only a probe reads the field in it or at its rim. */
static fembem_status find_probed_holes(const plane_faces *faces, const adapt_goal *goal, particle_list *list,
                                       fembem_error *err) {
  SCRATCH(scratch);
  box *holes = ARRAY(&scratch, box, faces->face_count);
  if (!holes) return fail_no_memory(err);
  for (int f = 0; f < faces->face_count; f++) holes[f] = box_empty();
  for (const border_edge *e = faces->edges; e < faces->edges + faces->edge_count; e++)
    if (e->side >= 0) holes[e->face] = box_including(holes[e->face], faces->mesh->nodes[e->from]);
  for (int f = 1; f < faces->face_count; f++) {
    if (faces->faces[f].electrode || !(box_extent(holes[f]) > 0)) continue;
    bool probed = false;
    for (int k = 0; k < goal->probe_count; k++) probed |= particle_distance(holes[f], goal->probes[k]) < PARTICLE_INNER;
    if (probed) offer(list, holes[f]);
  }
  return FEMBEM_OK;
}

fembem_status set_particle_errors(const discrete_space *space, const adapt_goal *goal, error_map *errors,
                                  fembem_error *err) {
  const fembem_mesh *mesh = space->mesh;
  vector_zero(mesh->edge_count, errors->edges);
  vector_zero(mesh->triangle_count, errors->triangles);
  particle_list list = {.mesh = mesh_bounds(mesh)};
  const bool relaxation = space->problem.equation == EQUATION_RELAXATION;
  if (goal->forces && relaxation) find_floating_particles(space, &list, errors->edges);
  if (goal->forces && !relaxation) TRY(find_permeable_particles(space, &list, err));
  TRY(find_probed_holes(&space->faces, goal, &list, err));

  if (list.count == 0) return FEMBEM_OK;
  const double weight = PARTICLE_WEIGHT / patch_budget(goal->region_tolerance / goal->tolerance, list.count);
  vector_scale(mesh->edge_count, weight, errors->edges);
  for (const box *body = list.items; body < list.items + list.count; body++) {
    TRY(control_poll(space->control, PHASE_STEP, 1, err));
    for (int t = 0; t < mesh->triangle_count; t++) {
      const double radius = particle_radius(*body), area = triangle_area(mesh, t) / (radius * radius);
      const double gap = fmax(1, particle_distance(*body, centroid_of(mesh, t)) - sqrt(area));
      if (gap < 1.5 * PARTICLE_OUTER) errors->triangles[t] += weight * pow(fmin(area / (gap * gap), 1), 2);
    }
  }
  return FEMBEM_OK;
}
