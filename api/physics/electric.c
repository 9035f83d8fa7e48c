/* u is the voltage and E = −∇u:  ∂t (−div(ε ∇u) − ρ) − div(σ ∇u) = 0. */
#include "api/physics/setup.h"

static fembem_status fill_region(problem_setup *setup, const job_region *region, problem_region *out,
                                 fembem_error *err) {
  TRY(setup_function(setup, &region->permittivity, VACUUM_PERMITTIVITY, &out->capacity, err));
  TRY(setup_function(setup, &region->conductivity, 1, &out->diffusion, err));
  return setup_datum(setup, &region->charge_density, 1, &out->source, err);
}

static fembem_status fill_problem(problem_setup *setup, fembem_error *err) {
  const job_spec *job = setup->job;
  field_problem *problem = &setup->problem;
  problem->refuse_shorts = true;
  problem->time.settled |= job->regime == REGIME_RESISTIVE;
  if (problem->coupling == COUPLING_AUTO) problem->coupling = COUPLING_SYMMETRIC; /* and so is the Maxwell matrix */

  /* Far away u = −Ex x − Ey y. */
  problem->exterior.coefficient = job->exterior.coefficient.value * VACUUM_PERMITTIVITY;
  TRY(setup_datum(setup, &job->exterior.applied_field[0], -1, &problem->exterior.applied[0], err));
  return setup_datum(setup, &job->exterior.applied_field[1], -1, &problem->exterior.applied[1], err);
}

static vec2 electric_field(vec2 gradient) { return (vec2){0 - gradient.x, 0 - gradient.y}; }

const physics_description electric_physics = {
    .equation = EQUATION_RELAXATION,
    .fill_region = fill_region,
    .fill_problem = fill_problem,
    .value_unit = "V",
    .gradient_unit = "V/m",
    .flux_unit = "C/m",
    .boundary_series = (const series_row[]){{BOUNDARY_FLUX, "charge", "C/m"}, {0}},
    .electrode_series = (const series_row[]){{BOUNDARY_VALUE, "value", "V"},
                                             {BOUNDARY_CURRENT, "current", "A/m"},
                                             {BOUNDARY_FORCE, "force", "N/m"},
                                             {BOUNDARY_PEAK, "peak_field", "V/m"},
                                             {0}},
    .region_series =
        (const series_row[]){
            {REGION_MEAN, "mean", "V"}, {REGION_ENERGY, "energy", "J/m"}, {REGION_LOSS, "loss", "W/m"}, {0}},
    .field = electric_field,
    .field_key = "field",
    .field_unit = "V/m",
    .peak_key = "peak_field",
};
