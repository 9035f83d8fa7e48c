/* A job's `exact`: the data that its formulas imply, and the errors of the solution against them. */
#pragma once

#include "api/physics/setup.h"
#include "solver/model.h"

typedef struct exact_solution exact_solution;

/* Fills in what the job leaves out or marks "exact": sources, initial values, both jumps and boundary data. They live
 * as long as *out, which borrows setup and mesh. For a job without `exact`, *out is NULL. */
fembem_status exact_create(problem_setup *setup, const named_mesh *mesh, exact_solution **out, fembem_error *err);
void exact_free(exact_solution *exact); /* NULL is fine. */

/* Warns of formulas that cannot be the solution. It needs no matrix. */
fembem_status exact_check(const exact_solution *exact, const model *m, job_result *result, fembem_error *err);

/* Before the solve, on the model's last mesh; then with every step; and after the last, to add `errors`. */
fembem_status exact_begin(exact_solution *exact, const model *m, const run_control *control, fembem_error *err);
fembem_status exact_step(exact_solution *exact, const full_step *step, fembem_error *err);
void exact_report(const exact_solution *exact, job_result *result);
