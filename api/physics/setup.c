#include "api/physics/setup.h"

fembem_status setup_function(const problem_setup *setup, const job_datum *key, double factor, space_function *out,
                             fembem_error *err) {
  *out = (space_function){.place = key->place};
  return key->formula ? expr_function(setup->job->scope, key->formula, factor, key->place, out, err) : FEMBEM_OK;
}

fembem_status setup_datum(const problem_setup *setup, const job_datum *key, double factor, datum *out,
                          fembem_error *err) {
  const job_spec *job = setup->job;
  *out = (datum){.place = key->place};
  if (!key->formula) return FEMBEM_OK;
  return expr_datum(job->scope, key->formula, factor, job->time.times[job->time.steps], key->place, out, err);
}

/* Gives each patch or label to the last of the groups that hold it and that the job lists. `listed` is the job's entry
 * for each group, or −1; so is the owner of what no such group holds. */
static void paint(const mesh_groups *groups, const int *listed, int count, int *owner) {
  for (int i = 0; i < count; i++) owner[i] = -1;
  for (int g = 0; g < groups->count; g++)
    for (int m = 0; listed[g] >= 0 && m < groups->groups[g].member_count; m++)
      owner[groups->groups[g].members[m]] = listed[g];
}

/* Notes in `listed` that the job's entry is about the group of that name. A Gmsh group has a name and a number. */
static fembem_status list_group(const mesh_groups *groups, const char *name, const char *place, int entry, int *listed,
                                fembem_error *err) {
  const mesh_group *group = mesh_groups_find(groups, name);
  if (!group) return fail_at(err, FEMBEM_INVALID, place, "nothing of \"%s\" is in the mesh", name);
  int *slot = &listed[group - groups->groups];
  if (*slot >= 0)
    return fail_at(err, FEMBEM_INVALID, place, "the group \"%s\" is listed twice, by name and by number", group->name);
  *slot = entry;
  return FEMBEM_OK;
}

static int *none_listed(arena *pool, const mesh_groups *groups) {
  int *listed = ARRAY(pool, int, groups->count);
  for (int g = 0; listed && g < groups->count; g++) listed[g] = -1;
  return listed;
}

/* Another entry that has taken a member of this entry's group, or −1. */
static int rival_of(const mesh_group *group, int entry, const int *owner) {
  for (int m = 0; entry >= 0 && m < group->member_count; m++)
    if (owner[group->members[m]] != entry) return owner[group->members[m]];
  return -1;
}

static fembem_status describe_region(problem_setup *setup, const job_region *region, problem_region *out,
                                     fembem_error *err) {
  *out = (problem_region){.circuit = -1, .name = region->name, .place = region->place};
  return setup->physics->fill_region(setup, region, out, err);
}

/* A patch that the job does not list has the default material, under its own name. */
static fembem_status fill_default_regions(problem_setup *setup, const named_mesh *mesh, fembem_error *err) {
  problem_region plain;
  TRY(describe_region(setup, &setup->job->default_region, &plain, err));
  plain.name = "the mesh";
  for (int p = 0; p < mesh->mesh->patch_count; p++) setup->regions[p] = plain;
  for (const mesh_group *area = mesh->areas.groups; area < mesh->areas.groups + mesh->areas.count; area++)
    for (int m = 0; m < area->member_count; m++) setup->regions[area->members[m]].name = area->name;
  return FEMBEM_OK;
}

static fembem_status fill_regions(problem_setup *setup, const named_mesh *mesh, job_result *result, fembem_error *err) {
  const job_spec *job = setup->job;
  const int patch_count = mesh->mesh->patch_count;
  SCRATCH(scratch);
  int *listed = none_listed(&scratch, &mesh->areas), *owner = ARRAY(&scratch, int, patch_count);
  problem_region *described = ARRAY(&scratch, problem_region, job->region_count);
  if (scratch.failed) return fail_no_memory(err);

  for (int r = 0; r < job->region_count; r++) {
    TRY(list_group(&mesh->areas, job->regions[r].name, job->regions[r].place, r, listed, err));
    TRY(describe_region(setup, &job->regions[r], &described[r], err));
  }
  paint(&mesh->areas, listed, patch_count, owner);
  TRY(fill_default_regions(setup, mesh, err));
  for (int p = 0; p < patch_count; p++) {
    setup->region_of_patch[p] = owner[p] >= 0 ? &job->regions[owner[p]] : &job->default_region;
    if (owner[p] >= 0) setup->regions[p] = described[owner[p]];
  }

  for (int g = 0; g < mesh->areas.count; g++) {
    const int rival = rival_of(&mesh->areas.groups[g], listed[g], owner);
    if (rival >= 0)
      result_warn(result, "The regions \"%s\" and \"%s\" overlap. There the material and source are those of \"%s\".",
                  job->regions[listed[g]].name, job->regions[rival].name, job->regions[rival].name);
  }
  return FEMBEM_OK;
}

static fembem_status describe_boundary(const problem_setup *setup, const job_boundary *boundary, problem_boundary *out,
                                       fembem_error *err) {
  *out = (problem_boundary){.kind = boundary->kind, .name = boundary->name, .place = boundary->place};
  TRY(setup_datum(setup, &boundary->data, 1, &out->data, err));
  return setup_function(setup, &boundary->transfer, 1, &out->transfer, err);
}

static fembem_status fill_boundaries(problem_setup *setup, const named_mesh *mesh, fembem_error *err) {
  const job_spec *job = setup->job;
  SCRATCH(scratch);
  int *listed = none_listed(&scratch, &mesh->outlines), *owner = ARRAY(&setup->memory, int, mesh->mesh->label_count);
  if (!listed || !owner) return fail_no_memory(err);

  for (int b = 0; b < job->boundary_count; b++) {
    TRY(list_group(&mesh->outlines, job->boundaries[b].name, job->boundaries[b].place, b, listed, err));
    TRY(describe_boundary(setup, &job->boundaries[b], &setup->boundaries[b], err));
  }
  paint(&mesh->outlines, listed, mesh->mesh->label_count, owner);
  setup->problem.boundary_of_label = owner;
  return FEMBEM_OK;
}

/* What is the same for every physics. */
static field_problem common_problem(const problem_setup *setup, const fembem_mesh *mesh) {
  const job_spec *job = setup->job;
  return (field_problem){
      .equation = setup->physics->equation,
      .mesh = mesh,
      .regions = setup->regions,
      .boundary_count = job->boundary_count,
      .boundaries = setup->boundaries,
      .circuits = setup->circuits,
      .exterior = {.outside = job->exterior.outside,
                   .far_field = job->exterior.far_field,
                   .radius = job->exterior.radius.value * job->unit,
                   .radius_place = "/exterior/radius",
                   .far_field_place = "/exterior/far_field"},
      .time = {.steps = job->time.steps,
               .times = job->time.times,
               .scheme = job->time.scheme,
               .settled = job->time.start_steady},
      .coupling = job->method.coupling,
      .stepping = job->method.stepping,
      .interface_split = job->method.interface_split,
  };
}

fembem_status setup_create(const job_spec *job, const named_mesh *mesh, job_result *result, problem_setup *out,
                           fembem_error *err) {
  static const physics_description *const descriptions[] = {[PHYSICS_DIFFUSION] = &diffusion_physics,
                                                            [PHYSICS_ELECTRIC] = &electric_physics,
                                                            [PHYSICS_MAGNETIC] = &magnetic_physics};
  *out = (problem_setup){.job = job, .physics = descriptions[job->physics]};
  out->region_of_patch = ARRAY(&out->memory, const job_region *, mesh->mesh->patch_count);
  out->regions = ARRAY(&out->memory, problem_region, mesh->mesh->patch_count);
  out->boundaries = ARRAY(&out->memory, problem_boundary, job->boundary_count);
  out->circuits = ARRAY(&out->memory, problem_circuit, job->region_count);
  if (out->memory.failed) return fail_no_memory(err);

  out->problem = common_problem(out, mesh->mesh);
  TRY(fill_regions(out, mesh, result, err));
  TRY(fill_boundaries(out, mesh, err));
  return out->physics->fill_problem(out, err);
}
