#include "solver/space/space.h"

#define SHORTEST_STEP 1e-290 /* so that its inverse, times a coefficient, is still a number */

static fembem_status check_times(const problem_time *time, fembem_error *err) {
  if (time->steps > 0 && time->times[0] != 0) return fail(err, FEMBEM_INVALID, "the first time must be 0");
  for (int n = 1; n <= time->steps; n++)
    if (!(time->times[n] - time->times[n - 1] > SHORTEST_STEP) || !isfinite(time->times[n]))
      return fail(err, FEMBEM_INVALID, "step %d, from t = %.17g to %.17g, has no usable length", n, time->times[n - 1],
                  time->times[n]);
  return FEMBEM_OK;
}

fembem_status space_create(const field_problem *problem, const run_control *control, arena *pool, discrete_space *out,
                           fembem_error *err) {
  *out = (discrete_space){.problem = *problem, .mesh = problem->mesh, .control = control};
  TRY(check_times(&problem->time, err));
  TRY(limit_check(control->nodes, problem->mesh->node_count, "nodes", err));
  TRY(control_poll(control, PHASE_ASSEMBLE, 0, err));
  TRY(mesh_topology_create(problem->mesh, pool, &out->topology, err));
  TRY(faces_create(problem, &out->topology, pool, &out->faces, err));
  TRY(interface_create(problem, &out->faces, control, pool, &out->gamma, err));
  if (problem->mesh->triangle_count == 0 && out->gamma.edge_count == 0)
    return fail(err, FEMBEM_INVALID, "there is no field to compute: no region, and no electrode in free space");
  TRY(materials_create(problem, control, pool, &out->material, err));
  TRY(space_find_boundaries(out, pool, err));
  TRY(space_check_contacts(out, pool, err));
  return space_map_unknowns(out, pool, err);
}
