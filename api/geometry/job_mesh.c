#include "api/geometry/job_mesh.h"

#include <stdio.h>
#include <string.h>

#include "api/geometry/names.h"
#include "api/geometry/sources.h"
#include "solver/mesh/refine.h"

bool job_mesh_is_adaptive(const job_spec *job) {
  return job->mesh.tolerance.given || (job->mesh.kind == JOB_MESH_TRIANGLES && !job->mesh.size.given);
}

bool job_has_boundary(const job_spec *job, const char *name) {
  for (int b = 0; b < job->boundary_count; b++)
    if (strcmp(job->boundaries[b].name, name) == 0) return true;
  return false;
}

fembem_status take_mesh_fault(fault_list *faults, fembem_status status, fembem_error *err) {
  if (status != FEMBEM_OK && !err->place[0]) snprintf(err->place, sizeof err->place, "/mesh");
  return faults_take(faults, status, err);
}

static fembem_status refine(fembem_mesh **mesh, int times, const run_control *control, fembem_error *err) {
  if (times == 0) return FEMBEM_OK;
  /* There are at least half as many nodes as triangles, and a third as many as edges. */
  const double least = fmax(ldexp((*mesh)->triangle_count, 2 * times) / 2, ldexp((*mesh)->edge_count, times) / 3);
  TRY(mesh_check_growth(control, least, err));
  for (int k = 0; k < times; k++) {
    fembem_mesh *fine;
    TRY(mesh_refine_uniformly(*mesh, control, &fine, err));
    mesh_free(*mesh);
    *mesh = fine;
  }
  return FEMBEM_OK;
}

static fembem_status build(const job_spec *job, int refinements, const run_control *control, named_mesh *named,
                           fault_list *faults) {
  switch (job->mesh.kind) {
  case JOB_MESH_FILE: TRY(mesh_from_file(job, control, named, faults)); break;
  case JOB_MESH_INLINE: TRY(mesh_from_inline(job, control, named, faults)); break;
  default: TRY(mesh_from_shapes(job, &refinements, control, named, faults));
  }
  fembem_error err;
  if (named->memory.failed) return faults_take(faults, fail_no_memory(&err), &err);
  TRY(check_mesh_names(job, named, faults));
  TRY(take_mesh_fault(faults, refine(&named->mesh, refinements, control, &err), &err));
  mesh_scale(named->mesh, job->unit);
  return FEMBEM_OK;
}

fembem_status job_mesh_create(const job_spec *job, int extra_refinements, const run_control *control, named_mesh **out,
                              fault_list *faults) {
  fembem_error err;
  *out = arena_owner_create(sizeof **out);
  if (!*out) return faults_take(faults, fail_no_memory(&err), &err);
  const fembem_status status = build(job, job->mesh.refine + extra_refinements, control, *out, faults);
  if (status == FEMBEM_OK) return FEMBEM_OK;
  named_mesh_free(*out);
  *out = NULL;
  return status;
}
