#include "api/geometry/names.h"

#include "api/base/text.h"

typedef struct {
  const mesh_groups *groups, *others; /* where the name should be, and where it may be by mistake */
  const char *what, *other_what;
} name_space;

static const mesh_group *look_up(name_space space, const char *name, const char *place, fault_list *faults) {
  const mesh_group *group = mesh_groups_find(space.groups, name);
  if (group) return group;
  name_hint hint = {.typed = name};
  for (int i = 0; i < space.groups->count; i++) name_hint_offer(&hint, space.groups->groups[i].name);
  if (mesh_groups_find(space.others, name))
    faults_add(faults, FAULT_INVALID_JOB, place, "\"%s\" is a %s of the mesh, not a %s%s", name, space.other_what,
               space.what, name_hint_text(&hint));
  else
    faults_add(faults, FAULT_INVALID_JOB, place, "the mesh has no %s \"%s\"%s", space.what, name,
               space.groups->count ? name_hint_text(&hint) : ", and names none at all");
  return NULL;
}

/* Where the later of two names has the condition, the earlier must keep some edge, or its condition would be lost
 * without a word. `entry` has the job's boundary for each outline, or NULL. */
static void check_edges_left(const named_mesh *named, const job_boundary **entry, const char **holder,
                             fault_list *faults) {
  for (int g = named->outlines.count - 1; g >= 0; g--) {
    const mesh_group *group = &named->outlines.groups[g];
    if (!entry[g]) continue;
    bool has_edge = false;
    for (int i = 0; i < group->member_count; i++) {
      if (holder[group->members[i]]) continue;
      holder[group->members[i]] = group->name;
      has_edge = true;
    }
    if (group->member_count == 0)
      faults_add(faults, FAULT_INVALID_JOB, entry[g]->place,
                 "\"%s\" has no edge for its condition to hold on: its outline is empty, or is covered by later shapes",
                 group->name);
    else if (!has_edge)
      faults_add(
          faults, FAULT_INVALID_JOB, entry[g]->place,
          "\"%s\" has no edge for its condition to hold on: all of them also belong to later boundaries, such as "
          "\"%s\"",
          group->name, holder[group->members[0]]);
  }
}

fembem_status check_mesh_names(const job_spec *job, const named_mesh *named, fault_list *faults) {
  const name_space areas = {&named->areas, &named->outlines, "region", "boundary"};
  const name_space outlines = {&named->outlines, &named->areas, "boundary", "region"};
  const int known_faults = faults->count + faults->omitted;
  SCRATCH(scratch);
  const char **region_of = ARRAY(&scratch, const char *, named->areas.count);
  const job_boundary **entry = ARRAY(&scratch, const job_boundary *, named->outlines.count);
  const char **holder = ARRAY(&scratch, const char *, named->mesh->label_count);
  fembem_error err;
  if (scratch.failed) return faults_take(faults, fail_no_memory(&err), &err);

  static const char *const TWICE = "\"%s\" and \"%s\" are the name and the number of one group";
  for (int i = 0; i < job->region_count; i++) {
    const job_region *region = &job->regions[i];
    const mesh_group *group = look_up(areas, region->name, region->place, faults);
    if (!group) continue;
    const char **known = &region_of[group - named->areas.groups];
    if (*known) faults_add(faults, FAULT_INVALID_JOB, region->place, TWICE, *known, region->name);
    *known = region->name;
  }
  for (int i = 0; i < job->boundary_count; i++) {
    const job_boundary *boundary = &job->boundaries[i];
    const mesh_group *group = look_up(outlines, boundary->name, boundary->place, faults);
    if (!group) continue;
    const job_boundary **known = &entry[group - named->outlines.groups];
    if (*known) faults_add(faults, FAULT_INVALID_JOB, boundary->place, TWICE, (*known)->name, boundary->name);
    *known = boundary;
  }
  for (int i = 0; i < job->output.probe_count; i++) {
    const job_probe *probe = &job->output.probes[i];
    if (probe->region) look_up(areas, probe->region, pointer_to(&scratch, probe->place, "region"), faults);
  }
  check_edges_left(named, entry, holder, faults);
  return faults->count + faults->omitted > known_faults ? faults_status(faults) : FEMBEM_OK;
}
