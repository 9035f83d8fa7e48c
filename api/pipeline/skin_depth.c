/* In a step τ a field soaks δ = √(2τ / μσ) deep into a conductor, which is also the skin depth at ω = 1/τ. The
 * triangles along the surface should be no higher than that. */
#include "api/pipeline/warnings.h"
#include "api/result/format.h"
#include "solver/mesh/topology.h"

typedef struct {
  const char *name;
  double height, depth;
} skin_layer;

static double shortest_step(const job_time *time) {
  double tau = INFINITY;
  for (int n = 0; n < time->steps; n++) tau = fmin(tau, time->times[n + 1] - time->times[n]);
  return tau;
}

static bool has_eddies(const field_problem *problem, const problem_region *region) {
  if (region->circuit < 0) return false;
  const circuit_kind kind = problem->circuits[region->circuit].kind;
  return kind == CIRCUIT_SOLID_CURRENT || kind == CIRCUIT_SOLID_VOLTAGE || kind == CIRCUIT_ISOLATED;
}

/* Whether the field enters through this side: it borders on something else, and is no line of symmetry. */
static bool is_surface(const field_problem *problem, const fembem_mesh *mesh, const mesh_topology *topology, int side) {
  const int opposite = topology->opposite[side], marked = topology->marked[side];
  if (opposite >= 0)
    return problem->regions[mesh->patch[opposite / 3]].circuit != problem->regions[mesh->patch[side / 3]].circuit;
  const int label = marked < 0 ? -1 : mesh->edges[marked].label;
  const int boundary = label < 0 ? -1 : problem->boundary_of_label[label];
  return boundary < 0 ? problem->exterior.outside != OUTSIDE_NONE : !datum_is_zero(&problem->boundaries[boundary].data);
}

static skin_layer layer_at(const problem_region *region, const fembem_mesh *mesh, int side, double tau) {
  const vec2 from = mesh->nodes[side_from(mesh, side)], to = mesh->nodes[side_to(mesh, side)];
  const vec2 inside = between(between(from, to, 0.5), mesh->nodes[mesh->triangles[side / 3][side % 3]], 1.0 / 3);
  const point_batch point = {.count = 1, .x = &inside.x, .y = &inside.y};
  double sigma, reluctivity;
  space_function_values(&region->capacity, &point, 0, &sigma);
  space_function_values(&region->diffusion, &point, 0, &reluctivity);
  return (skin_layer){region->name, 2 * triangle_area(mesh, side / 3) / distance(from, to),
                      sqrt(2 * tau * reluctivity / sigma)};
}

fembem_status warn_of_skin_depth(job_solve *solve, fembem_error *err) {
  if (solve->job.physics != PHYSICS_MAGNETIC || solve->job.time.steps == 0 || solve->adaptive) return FEMBEM_OK;
  const field_problem *problem = &solve->setup.problem;
  const fembem_mesh *mesh = model_mesh(solve->model);
  const double tau = shortest_step(&solve->job.time);
  SCRATCH(scratch);
  mesh_topology topology;
  TRY(mesh_topology_create(mesh, &scratch, &topology, err));

  skin_layer worst = {.height = 1, .depth = 1};
  for (int side = 0; side < 3 * mesh->triangle_count; side++) {
    const problem_region *region = &problem->regions[mesh->patch[side / 3]];
    if (!has_eddies(problem, region) || !is_surface(problem, mesh, &topology, side)) continue;
    const skin_layer layer = layer_at(region, mesh, side, tau);
    if (layer.height / layer.depth > worst.height / worst.depth) worst = layer;
  }
  if (worst.name)
    result_warn(
        solve->result,
        "The mesh does not resolve the skin depth of %s that a time step of %s implies in \"%s\": its triangles "
        "are %s deep there. Fast changes come out wrong; give a smaller size, or leave out \"mesh\".",
        format_quantity(worst.depth, "m").text, format_quantity(tau, "s").text, worst.name,
        format_quantity(worst.height, "m").text);
  return FEMBEM_OK;
}
