/* Meshes that a job brings: inline, or in a Gmsh file. */
#include "api/base/text.h"
#include "api/geometry/sources.h"
#include "api/read/gmsh.h"

/* The groups have their names, and get their members. */
static fembem_status import_groups(const mesh_arrays *arrays, mesh_group *areas, mesh_group *outlines,
                                   const run_control *control, named_mesh *out, fembem_error *err) {
  imported_mesh imported;
  TRY(mesh_import(arrays, control, &out->memory, &imported, err));
  out->mesh = imported.mesh;
  for (int i = 0; i < arrays->area_count; i++) {
    areas[i].member_count = imported.areas[i].count;
    areas[i].members = imported.areas[i].items;
  }
  for (int i = 0; i < arrays->outline_count; i++) {
    outlines[i].member_count = imported.outlines[i].count;
    outlines[i].members = imported.outlines[i].items;
  }
  out->areas = (mesh_groups){arrays->area_count, areas};
  out->outlines = (mesh_groups){arrays->outline_count, outlines};
  return FEMBEM_OK;
}

static fembem_status import_inline(const job_spec *job, const run_control *control, named_mesh *out,
                                   fembem_error *err) {
  const job_mesh *given = &job->mesh;
  SCRATCH(scratch);
  index_list *triangle_sets = ARRAY(&scratch, index_list, given->region_count);
  edge_set *edge_sets = ARRAY(&scratch, edge_set, given->boundary_count);
  mesh_group *areas = ARRAY(&out->memory, mesh_group, given->region_count);
  mesh_group *outlines = ARRAY(&out->memory, mesh_group, given->boundary_count);
  if (scratch.failed || out->memory.failed) return fail_no_memory(err);

  for (int i = 0; i < given->region_count; i++) {
    const job_mesh_group *group = &given->regions[i];
    triangle_sets[i] = (index_list){group->count, group->indices};
    areas[i] = (mesh_group){.name = text_format(&out->memory, "%s", group->name), .number = -1};
  }
  for (int i = 0; i < given->boundary_count; i++) {
    const job_mesh_group *group = &given->boundaries[i];
    edge_sets[i] =
        (edge_set){group->count, (const int(*)[2])group->indices, job_has_boundary(job, group->name), group->place};
    outlines[i] = (mesh_group){.name = text_format(&out->memory, "%s", group->name), .number = -1};
  }
  const mesh_arrays arrays = {.node_count = given->node_count,
                              .triangle_count = given->triangle_count,
                              .area_count = given->region_count,
                              .outline_count = given->boundary_count,
                              .nodes = given->nodes,
                              .triangles = given->triangles,
                              .areas = triangle_sets,
                              .outlines = edge_sets,
                              .place = "/mesh"};
  return import_groups(&arrays, areas, outlines, control, out, err);
}

fembem_status mesh_from_inline(const job_spec *job, const run_control *control, named_mesh *out, fault_list *faults) {
  fembem_error err;
  return take_mesh_fault(faults, import_inline(job, control, out, &err), &err);
}

static mesh_group *name_file_groups(int count, const gmsh_group *groups, arena *pool) {
  mesh_group *named = ARRAY(pool, mesh_group, count);
  for (int i = 0; named && i < count; i++) {
    named[i].name =
        groups[i].name ? text_format(pool, "%s", groups[i].name) : text_format(pool, "%d", groups[i].number);
    named[i].number = groups[i].number;
  }
  return named;
}

static fembem_status import_file(const job_spec *job, const run_control *control, named_mesh *out, fembem_error *err) {
  SCRATCH(scratch);
  gmsh_mesh file;
  TRY(gmsh_read(job->mesh.file_bytes, job->mesh.file_size, control, &scratch, &file, err));
  mesh_group *areas = name_file_groups(file.arrays.area_count, file.areas, &out->memory);
  mesh_group *outlines = name_file_groups(file.arrays.outline_count, file.outlines, &out->memory);
  if (out->memory.failed) return fail_no_memory(err);

  for (int b = 0; b < job->boundary_count; b++) {
    const mesh_group *group =
        mesh_groups_find(&(mesh_groups){file.arrays.outline_count, outlines}, job->boundaries[b].name);
    if (group) file.edge_sets[group - outlines].conditioned = true;
  }
  for (int i = 0; i < file.warning_count; i++)
    named_mesh_warn(out, text_format(&out->memory, "%s: %s", job->mesh.file_name, file.warnings[i]));
  return import_groups(&file.arrays, areas, outlines, control, out, err);
}

fembem_status mesh_from_file(const job_spec *job, const run_control *control, named_mesh *out, fault_list *faults) {
  fembem_error err, placed;
  const fembem_status status = import_file(job, control, out, &err);
  if (status == FEMBEM_OK) return FEMBEM_OK;
  error_write(&placed, "/mesh/file", "%s: %s", job->mesh.file_name, err.message);
  return faults_take(faults, status, &placed);
}
