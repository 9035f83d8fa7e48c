/* u is A_z and B = (∂y u, −∂x u):  σ ∂t u − div(∇u / μ) = J. */
#include "api/expr/algebra.h"
#include "api/physics/setup.h"

/* Every name that conducts or is driven is a circuit of its own, and so insulated from the others. */
static fembem_status add_circuit(problem_setup *setup, const job_region *region, problem_region *out,
                                 fembem_error *err) {
  const bool conducts = !function_is_zero(&out->capacity), coil = region->stranded || !conducts;
  if (!conducts && !region->current.given && !region->current_density.given) return FEMBEM_OK;

  out->circuit = setup->problem.circuit_count++;
  problem_circuit *circuit = &setup->circuits[out->circuit];
  if (region->current_density.given) {
    circuit->kind = CIRCUIT_COIL_DENSITY;
    return setup_datum(setup, &region->current_density, 1, &out->source, err);
  }
  if (region->voltage.given) {
    circuit->kind = coil ? CIRCUIT_COIL_VOLTAGE : CIRCUIT_SOLID_VOLTAGE;
    return setup_datum(setup, &region->voltage, 1, &circuit->drive, err);
  }
  circuit->kind = coil ? CIRCUIT_COIL_CURRENT : region->current.given ? CIRCUIT_SOLID_CURRENT : CIRCUIT_ISOLATED;
  return setup_datum(setup, &region->current, 1, &circuit->drive, err);
}

static fembem_status fill_region(problem_setup *setup, const job_region *region, problem_region *out,
                                 fembem_error *err) {
  expr_scope *scope = setup->job->scope;
  const expr *reluctivity = expr_divide(scope, expr_number(scope, 1), region->permeability.formula);
  TRY(expr_check(scope, reluctivity, err));
  TRY(expr_function(scope, reluctivity, 1 / VACUUM_PERMEABILITY, region->permeability.place, &out->diffusion, err));
  TRY(setup_function(setup, &region->conductivity, 1, &out->capacity, err));
  return add_circuit(setup, region, out, err);
}

static fembem_status fill_problem(problem_setup *setup, fembem_error *err) {
  const job_spec *job = setup->job;
  field_problem *problem = &setup->problem;
  problem->time.from_rest = !job->time.start_steady;
  if (problem->coupling == COUPLING_AUTO) problem->coupling = COUPLING_SYMMETRIC; /* stable also for iron in air */

  /* Far away u = −By x + Bx y. */
  problem->exterior.coefficient = 1 / VACUUM_PERMEABILITY;
  TRY(setup_datum(setup, &job->exterior.applied_field[1], -1, &problem->exterior.applied[0], err));
  return setup_datum(setup, &job->exterior.applied_field[0], 1, &problem->exterior.applied[1], err);
}

static vec2 flux_density(vec2 gradient) { return (vec2){gradient.y, 0 - gradient.x}; }

const physics_description magnetic_physics = {
    .equation = EQUATION_PARABOLIC,
    .fill_region = fill_region,
    .fill_problem = fill_problem,
    .value_unit = "Wb/m",
    .gradient_unit = "T",
    .flux_unit = "A",
    .boundary_series = (const series_row[]){{BOUNDARY_FLUX, "current", "A"}, {0}},
    .electrode_series = (const series_row[]){{BOUNDARY_VALUE, "value", "Wb/m"}, {0}},
    .region_series = (const series_row[]){{REGION_MEAN, "mean", "Wb/m"},
                                          {REGION_CURRENT, "current", "A"},
                                          {REGION_VOLTAGE, "voltage", "V/m"},
                                          {REGION_LOSS, "loss", "W/m"},
                                          {REGION_ENERGY, "energy", "J/m"},
                                          {REGION_FORCE, "force", "N/m"},
                                          {0}},
    .field = flux_density,
    .field_key = "flux_density",
    .field_unit = "T",
    .peak_key = "peak_flux_density",
};
