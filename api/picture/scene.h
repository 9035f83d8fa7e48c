/* What the writers of a run's mesh and fields look at. All of it is borrowed. */
#pragma once

#include "api/base/sink.h"
#include "api/geometry/named_mesh.h"
#include "api/job/job.h"
#include "solver/model.h"

typedef struct {
  const job_spec *job;
  const named_mesh *names;
  const fembem_mesh *mesh;
  const interface *gamma;
  const run_control *control;
} scene;

/* The job's window at one snapshot, row by row from the lower left. The count is 0 if the job has none. */
typedef struct {
  int count;
  vec2 *points; /* in metres */
  double *u;
  unsigned char *home;
} window_samples;

/* mesh.json and field-K.json. A lack of memory shows in the sink. */
void mesh_json_write(const scene *shown, sink *out);
void field_json_write(const scene *shown, const snapshot *shot, const window_samples *window, sink *out);
