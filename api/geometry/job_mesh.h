/* From a job to its mesh. */
#pragma once

#include "api/faults.h"
#include "api/geometry/named_mesh.h"
#include "api/job/job.h"

typedef struct {
  double nodes, triangles;
  double interface_elements; /* edges that may face free space, before `interface_split` */
} mesh_size;

/* The size of the job's mesh after `extra_refinements` more uniform refinements, found quickly and without meshing:
 * close for a grid and an inline mesh, else rough. For an adaptive job it is that of the first mesh. */
mesh_size job_mesh_estimate(const job_spec *job, int extra_refinements);

/* Whether the job leaves the sizes of its elements to adaptive refinement; its mesh is then only the first one. */
bool job_mesh_is_adaptive(const job_spec *job);

/* The mesh in metres, refined uniformly `mesh.refine` + `extra_refinements` times. The node limit is checked before
 * memory is taken. Every name in the job's regions, boundaries and probes is found in it; a name in `boundaries`
 * has at least one edge. Areas list every name, also those that the job's `regions` do not. On failure *out is NULL. */
fembem_status job_mesh_create(const job_spec *job, int extra_refinements, const run_control *control, named_mesh **out,
                              fault_list *faults);
