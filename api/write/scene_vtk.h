/* A snapshot as up to three VTK grids. What does not change from one snapshot to the next is packed once. */
#pragma once

#include "api/picture/scene.h"
#include "api/write/vtk.h"

typedef enum { PART_FIELD, PART_INTERFACE, PART_EXTERIOR, PART_COUNT } vtk_part;

/* The start of each part's file names. */
extern const char *const vtk_part_names[PART_COUNT];

/* {0} to begin with. A part with no cells has no file. */
typedef struct {
  arena memory;
  vtk_grid parts[PART_COUNT];
  bool has_geometry;
  int *exterior_samples; /* for each point of that part, its place in the window */
} scene_grids;

fembem_status scene_grids_update(scene_grids *grids, const scene *shown, const snapshot *shot,
                                 const window_samples *window, fembem_error *err);
void scene_grids_free(scene_grids *grids);

/* fields.pvd. Of several snapshots at one time, it lists the first. */
void scene_grids_write_series(const scene_grids *grids, int count, const double *times, sink *out);
