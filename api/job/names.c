/* The names that a job uses, against those of its shapes or its inline mesh. A mesh file's are checked when it is read.
 */
#include <stdlib.h>

#include "api/job/reader.h"

typedef struct {
  int count;
  const char **names; /* sorted */
} name_set;

typedef struct {
  name_set areas, outlines;
  bool from_shapes;
} known_names;

static bool has(const name_set *set, const char *name) {
  return bsearch(&name, set->names, (size_t)set->count, sizeof *set->names, text_order);
}

static bool collect(const job_spec *job, arena *pool, known_names *known) {
  const job_mesh *mesh = &job->mesh;
  name_set *areas = &known->areas, *outlines = &known->outlines;
  areas->names = ARRAY(pool, const char *, job->shape_count + mesh->region_count);
  outlines->names = ARRAY(pool, const char *, job->shape_count + mesh->boundary_count);
  if (pool->failed) return false;
  for (int i = 0; i < job->shape_count; i++) {
    const job_shape *shape = &job->shapes[i];
    if (!shape->name[0]) continue;
    outlines->names[outlines->count++] = shape->name;
    if (!shape->hole && shape->kind != JOB_LINE) areas->names[areas->count++] = shape->name;
  }
  for (int i = 0; i < mesh->region_count; i++) areas->names[areas->count++] = mesh->regions[i].name;
  for (int i = 0; i < mesh->boundary_count; i++) outlines->names[outlines->count++] = mesh->boundaries[i].name;
  qsort(areas->names, (size_t)areas->count, sizeof *areas->names, text_order);
  qsort(outlines->names, (size_t)outlines->count, sizeof *outlines->names, text_order);
  known->from_shapes = job->shape_count > 0;
  return true;
}

static void check_name(job_reader *r, const name_set *set, const char *what, const char *name, const char *place) {
  if (has(set, name) || r->faults->omitted) return;
  name_hint hint = {.typed = name};
  for (int i = 0; i < set->count; i++)
    if (i == 0 || strcmp(set->names[i], set->names[i - 1]) != 0) name_hint_offer(&hint, set->names[i]);
  job_refuse(r, place, "no %s is named \"%.200s\"%s", what, name, name_hint_text(&hint));
}

static void check_area(job_reader *r, const known_names *known, const char *name, const char *place) {
  if (known->from_shapes && !has(&known->areas, name) && has(&known->outlines, name))
    job_refuse(r, place, "\"%.200s\" is a hole or a line, which has no material; conditions go in \"boundaries\"",
               name);
  else
    check_name(r, &known->areas, known->from_shapes ? "shape" : "region of the mesh", name, place);
}

void check_names(job_reader *r) {
  const job_spec *job = r->job;
  known_names known = {0};
  const bool has_geometry = job->mesh.kind == JOB_MESH_INLINE ? job->mesh.regions != NULL : job->shape_count > 0;
  if (job->mesh.kind == JOB_MESH_FILE || !has_geometry || !collect(job, r->pool, &known)) return;

  for (int i = 0; i < job->region_count; i++) check_area(r, &known, job->regions[i].name, job->regions[i].place);
  for (int i = 0; i < job->boundary_count; i++)
    check_name(r, &known.outlines, known.from_shapes ? "shape" : "boundary of the mesh", job->boundaries[i].name,
               job->boundaries[i].place);
  for (int i = 0; i < job->exact.interior_count; i++)
    if (job->exact.interior[i].region)
      check_area(r, &known, job->exact.interior[i].region, job->exact.interior[i].u.place);
  for (int i = 0; i < job->output.probe_count; i++) {
    const job_probe *probe = &job->output.probes[i];
    if (probe->region) check_area(r, &known, probe->region, pointer_to(r->pool, probe->place, "region"));
  }
}
