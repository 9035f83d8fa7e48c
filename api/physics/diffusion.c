/* c ∂t u − div(a ∇u) = f, as the job states it. The unit of u is the user's own. */
#include "api/physics/setup.h"

static fembem_status fill_region(problem_setup *setup, const job_region *region, problem_region *out,
                                 fembem_error *err) {
  TRY(setup_function(setup, &region->capacity, 1, &out->capacity, err));
  TRY(setup_function(setup, &region->diffusion, 1, &out->diffusion, err));
  TRY(setup_function(setup, &region->initial, 1, &out->initial, err));
  return setup_datum(setup, &region->source, 1, &out->source, err);
}

static fembem_status fill_problem(problem_setup *setup, fembem_error *err) {
  const job_exterior *given = &setup->job->exterior;
  problem_exterior *exterior = &setup->problem.exterior;
  exterior->coefficient = given->coefficient.value;
  TRY(setup_datum(setup, &given->jump, 1, &exterior->jump, err));
  return setup_datum(setup, &given->flux_jump, 1, &exterior->flux_jump, err);
}

const physics_description diffusion_physics = {
    .equation = EQUATION_PARABOLIC,
    .fill_region = fill_region,
    .fill_problem = fill_problem,
    .value_unit = "1",
    .gradient_unit = "1/m",
    .flux_unit = "1",
    .boundary_series = (const series_row[]){{BOUNDARY_FLUX, "flux", "1"}, {0}},
    .electrode_series = (const series_row[]){{BOUNDARY_VALUE, "value", "1"}, {0}},
    .region_series = (const series_row[]){{REGION_MEAN, "mean", "1"}, {0}},
};
