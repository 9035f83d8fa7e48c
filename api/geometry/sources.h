/* The three sources of a job's mesh. Each fills the mesh, in the job's unit, its groups and its warnings. */
#pragma once

#include "api/geometry/job_mesh.h"

/* `refinements` says how many are to follow, and is left at how many still must: a grid is made fine at once. */
fembem_status mesh_from_shapes(const job_spec *job, int *refinements, const run_control *control, named_mesh *out,
                               fault_list *faults);
fembem_status mesh_from_inline(const job_spec *job, const run_control *control, named_mesh *out, fault_list *faults);
fembem_status mesh_from_file(const job_spec *job, const run_control *control, named_mesh *out, fault_list *faults);

bool job_has_boundary(const job_spec *job, const char *name);

/* As faults_take; an error that names no place is the mesh's. */
fembem_status take_mesh_fault(fault_list *faults, fembem_status status, fembem_error *err);
