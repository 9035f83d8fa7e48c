/* The job's names against the mesh's. */
#pragma once

#include "api/geometry/job_mesh.h"

/* Adds a fault for each region, boundary and probe whose name the mesh lacks, and for each condition that would hold on
 * no edge. */
fembem_status check_mesh_names(const job_spec *job, const named_mesh *named, fault_list *faults);
