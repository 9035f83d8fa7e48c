/* From a job and its mesh to the solver's problem. Every place in it is a JSON pointer into the job. */
#pragma once

#include "api/geometry/named_mesh.h"
#include "api/physics/physics.h"
#include "api/result/result.h"

struct problem_setup {
  arena memory;
  const job_spec *job;
  const physics_description *physics;
  field_problem problem;
  const job_region **region_of_patch; /* the default one for a patch that the job does not list */
  /* The problem's own arrays, to write to. Boundaries are in the job's order. */
  problem_region *regions;
  problem_boundary *boundaries;
  problem_circuit *circuits;
};

/* Borrows job and mesh, and adds its warnings to result. Free *out with arena_free(&out->memory), also on failure. */
fembem_status setup_create(const job_spec *job, const named_mesh *mesh, job_result *result, problem_setup *out,
                           fembem_error *err);

/* For the physics: factor times a key of the job. One that has no formula is 0. */
fembem_status setup_function(const problem_setup *setup, const job_datum *key, double factor, space_function *out,
                             fembem_error *err);
fembem_status setup_datum(const problem_setup *setup, const job_datum *key, double factor, datum *out,
                          fembem_error *err);

static inline bool has_applied_field(const field_problem *problem) {
  return !datum_is_zero(&problem->exterior.applied[0]) || !datum_is_zero(&problem->exterior.applied[1]);
}
