#include "api/write/fields.h"

#include <stdio.h>

#include "api/picture/picture.h"
#include "api/write/scene_vtk.h"

struct field_files {
  arena memory;
  output_folder *folder;
  scene shown;
  window_samples window;
  scene_grids grids;
  field_picture *picture; /* made at the first snapshot */
};

/* Without memory, the pool fails. */
static window_samples lay_window(const job_spec *job, arena *pool) {
  const job_window *asked = &job->output.window;
  if (!asked->given) return (window_samples){0};
  const int nx = asked->samples[0], ny = asked->samples[1], count = nx * ny;
  const window_samples window = {count, ARRAY(pool, vec2, count), ARRAY(pool, double, count),
                                 ARRAY(pool, unsigned char, count)};
  for (int j = 0; window.points && j < ny; j++)
    for (int i = 0; i < nx; i++)
      window.points[j * nx + i] = scaled(job->unit, (vec2){between(asked->from, asked->to, i / (nx - 1.0)).x,
                                                           between(asked->from, asked->to, j / (ny - 1.0)).y});
  return window;
}

/* No snapshot takes less: two characters for a number in JSON, and the stored arrays of VTK. */
static double least_snapshot_bytes(const field_files *files) {
  const fembem_mesh *mesh = files->shown.mesh;
  const double json = 2.0 * (mesh->node_count + files->shown.gamma->element_count + 2.0 * files->window.count);
  const double vtk = mesh->triangle_count ? 8.0 * (mesh->node_count + 3.0 * mesh->triangle_count) : 0;
  return json + (folder_wants(files->folder, FILES_ALL) ? vtk : 0);
}

static fembem_status begin(field_files *files, fembem_error *err) {
  const job_spec *job = files->shown.job;
  files->window = lay_window(job, &files->memory);
  if (files->memory.failed) return fail_no_memory(err);
  TRY(folder_expect(files->folder, job->output.snapshot_count * least_snapshot_bytes(files), "/output/snapshots", err));
  sink *file = folder_open(files->folder, "mesh.json");
  mesh_json_write(&files->shown, file);
  return folder_close(files->folder, file, err);
}

fembem_status field_files_open(output_folder *folder, const job_spec *job, const named_mesh *names, const model *solved,
                               const run_control *control, field_files **out, fembem_error *err) {
  field_files *files = *out = arena_owner_create(sizeof *files);
  if (!files) return fail_no_memory(err);
  files->folder = folder;
  files->shown = (scene){job, names, model_mesh(solved), model_interface(solved), control};
  const fembem_status status = folder_wants(folder, FILES_PREVIEW) ? begin(files, err) : FEMBEM_OK;
  if (status != FEMBEM_OK) {
    field_files_free(files);
    *out = NULL;
  }
  return status;
}

static sink *open_numbered(output_folder *folder, const char *stem, int index, const char *extension) {
  char name[64];
  snprintf(name, sizeof name, "%s-%d.%s", stem, index, extension);
  return folder_open(folder, name);
}

/* The files of a large mesh take seconds together. */
static fembem_status poll_cancel(const field_files *files, fembem_error *err) {
  return control_poll(files->shown.control, PHASE_OUTPUT, 0, err);
}

static fembem_status write_grids(field_files *files, const snapshot *shot, fembem_error *err) {
  TRY(poll_cancel(files, err));
  TRY(scene_grids_update(&files->grids, &files->shown, shot, &files->window, err));
  for (int part = 0; part < PART_COUNT; part++) {
    if (files->grids.parts[part].cell_count == 0) continue;
    TRY(poll_cancel(files, err));
    sink *file = open_numbered(files->folder, vtk_part_names[part], shot->index, "vtu");
    vtk_grid_write(&files->grids.parts[part], shot->time, file);
    TRY(folder_close(files->folder, file, err));
  }
  return FEMBEM_OK;
}

static fembem_status write_picture(field_files *files, const snapshot *shot, fembem_error *err) {
  TRY(poll_cancel(files, err));
  if (!files->picture) TRY(field_picture_create(&files->shown, &files->picture, err));
  TRY(poll_cancel(files, err));
  TRY(field_picture_draw(files->picture, shot, err));
  sink *file = open_numbered(files->folder, "field", shot->index, "png");
  field_picture_write(files->picture, file);
  return folder_close(files->folder, file, err);
}

fembem_status field_files_write(field_files *files, const snapshot *shot, fembem_error *err) {
  if (!folder_wants(files->folder, FILES_PREVIEW)) return FEMBEM_OK;
  const window_samples *window = &files->window;
  if (window->count) TRY(snapshot_sample(shot, window->count, window->points, window->u, NULL, window->home, err));
  sink *file = open_numbered(files->folder, "field", shot->index, "json");
  field_json_write(&files->shown, shot, window, file);
  TRY(folder_close(files->folder, file, err));
  if (!folder_wants(files->folder, FILES_ALL)) return FEMBEM_OK;
  TRY(write_grids(files, shot, err));
  return write_picture(files, shot, err);
}

fembem_status field_files_finish(field_files *files, fembem_error *err) {
  if (!files->grids.has_geometry) return FEMBEM_OK;
  const job_output *output = &files->shown.job->output;
  sink *file = folder_open(files->folder, "fields.pvd");
  scene_grids_write_series(&files->grids, output->snapshot_count, output->snapshots, file);
  return folder_close(files->folder, file, err);
}

void field_files_free(field_files *files) {
  if (!files) return;
  field_picture_free(files->picture);
  scene_grids_free(&files->grids);
  arena_free(&files->memory);
}
