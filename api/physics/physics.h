/* A physics is a thin description over the one solver: how a job's keys become coefficients and data, and what the
 * solver's quantities are called in its result. */
#pragma once

#include "api/base/constants.h"
#include "api/job/job.h"
#include "solver/model.h"

typedef struct problem_setup problem_setup;

/* Lists of these end with a NULL key. */
typedef struct {
  quantity what;
  const char *key, *unit;
} series_row;

typedef struct {
  equation_kind equation;
  fembem_status (*fill_region)(problem_setup *setup, const job_region *region, problem_region *out, fembem_error *err);
  /* The exterior's coefficient and data, and whatever else the physics decides. */
  fembem_status (*fill_problem)(problem_setup *setup, fembem_error *err);

  const char *value_unit, *gradient_unit, *flux_unit;
  const series_row *boundary_series;  /* of every boundary */
  const series_row *electrode_series; /* and of those that have a value or float */
  const series_row *region_series;

  /* The vector that engineers know in place of ∇u. All NULL if there is none; then there are no peaks or energies. */
  vec2 (*field)(vec2 gradient);
  const char *field_key, *field_unit, *peak_key;
} physics_description;

extern const physics_description diffusion_physics, electric_physics, magnetic_physics;
