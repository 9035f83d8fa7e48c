/* The files of the mesh and of each snapshot: JSON, VTK and pictures, as far as the folder wants them. */
#pragma once

#include "api/geometry/named_mesh.h"
#include "api/job/job.h"
#include "api/write/folder.h"
#include "solver/model.h"

typedef struct field_files field_files;

/* Writes mesh.json. The mesh is the model's, and `names` gives the names of its patches and labels. All arguments are
 * borrowed until field_files_free. If the folder wants no fields, all calls succeed and do nothing. */
fembem_status field_files_open(output_folder *folder, const job_spec *job, const named_mesh *names, const model *solved,
                               const run_control *control, field_files **out, fembem_error *err);
fembem_status field_files_write(field_files *files, const snapshot *shot, fembem_error *err);
/* Writes fields.pvd, after the last snapshot. */
fembem_status field_files_finish(field_files *files, fembem_error *err);
void field_files_free(field_files *files); /* NULL is fine. */
