#include "api/write/scene_vtk.h"

#include <stdlib.h>

const char *const vtk_part_names[PART_COUNT] = {"field", "interface", "exterior"};

/* A triangle's region is the last that has it, counted among those of mesh.json; −1 if none does. */
static void set_field_geometry(vtk_grid *grid, const scene *shown, arena *pool) {
  const fembem_mesh *mesh = shown->mesh;
  int *region = ARRAY(pool, int, mesh->triangle_count), *region_of_patch = ARRAY(pool, int, mesh->patch_count);
  bool *used = ARRAY(pool, bool, mesh->patch_count);
  if (pool->failed || mesh->triangle_count == 0) return;
  for (int t = 0; t < mesh->triangle_count; t++) used[mesh->patch[t]] = true;
  for (int p = 0; p < mesh->patch_count; p++) region_of_patch[p] = -1;
  for (int g = 0, listed = 0; g < shown->names->areas.count; g++) {
    const mesh_group *group = &shown->names->areas.groups[g];
    bool has_triangles = false;
    for (int m = 0; m < group->member_count; m++) {
      region_of_patch[group->members[m]] = listed;
      has_triangles |= used[group->members[m]];
    }
    listed += has_triangles;
  }
  for (int t = 0; t < mesh->triangle_count; t++) region[t] = region_of_patch[mesh->patch[t]];
  vtk_grid_set_points(grid, mesh->node_count, mesh->nodes, shown->job->unit);
  vtk_grid_set_cells(grid, VTK_TRIANGLE, mesh->triangle_count, *mesh->triangles);
  vtk_pack_integers(&grid->cell_data[1], "region", mesh->triangle_count, region);
}

static void set_interface_geometry(vtk_grid *grid, const scene *shown, arena *pool) {
  const int count = shown->gamma->element_count;
  vec2 *points = ARRAY(pool, vec2, 2 * count);
  int *ends = ARRAY(pool, int, 2 * count);
  if (pool->failed || count == 0) return;
  for (int i = 0; i < 2 * count; i++) {
    const bem_element *element = &shown->gamma->elements[i / 2];
    points[i] = i % 2 ? element->b : element->a;
    ends[i] = i;
  }
  vtk_grid_set_points(grid, 2 * count, points, shown->job->unit);
  vtk_grid_set_cells(grid, VTK_LINE, count, ends);
}

/* A square of the window is shown if it reaches into free space and has a value at each corner. It may overlap the
 * mesh, which leaves no gap between the two. */
static bool is_shown(const window_samples *window, const int corners[4]) {
  bool free_space = false;
  for (int k = 0; k < 4; k++) {
    if (!isfinite(window->u[corners[k]])) return false;
    free_space |= window->home[corners[k]] == IN_FREE_SPACE;
  }
  return free_space;
}

static void set_exterior_geometry(scene_grids *grids, const scene *shown, const window_samples *window, arena *pool) {
  const int width = shown->job->output.window.samples[0];
  int *samples = grids->exterior_samples = ARRAY(&grids->memory, int, window->count);
  int *number = ARRAY(pool, int, window->count), *quads = ARRAY(pool, int, 4 * (size_t)window->count); /* from 1 */
  vec2 *points = ARRAY(pool, vec2, window->count);
  if (pool->failed || !samples) return;
  int point_count = 0, corner_count = 0;
  for (int i = 0; i + width < window->count; i++) {
    const int corners[4] = {i, i + 1, i + width + 1, i + width};
    if (i % width == width - 1 || !is_shown(window, corners)) continue;
    for (int k = 0; k < 4; k++) {
      if (!number[corners[k]]) {
        samples[point_count] = corners[k];
        points[point_count] = window->points[corners[k]];
        number[corners[k]] = ++point_count;
      }
      quads[corner_count++] = number[corners[k]] - 1;
    }
  }
  if (corner_count == 0) return;
  vtk_grid_set_points(&grids->parts[PART_EXTERIOR], point_count, points, shown->job->unit);
  vtk_grid_set_cells(&grids->parts[PART_EXTERIOR], VTK_QUAD, corner_count / 4, quads);
}

static void set_exterior_values(vtk_grid *grid, const int *samples, const window_samples *window, arena *pool) {
  double *u = ARRAY(pool, double, grid->point_count);
  if (!u) return;
  for (int i = 0; i < grid->point_count; i++) u[i] = window->u[samples[i]];
  vtk_pack_doubles(&grid->point_data[0], "u", grid->point_count, u);
}

fembem_status scene_grids_update(scene_grids *grids, const scene *shown, const snapshot *shot,
                                 const window_samples *window, fembem_error *err) {
  SCRATCH(scratch);
  vtk_grid *field = &grids->parts[PART_FIELD], *gamma = &grids->parts[PART_INTERFACE];
  vtk_grid *exterior = &grids->parts[PART_EXTERIOR];
  if (!grids->has_geometry) {
    set_field_geometry(field, shown, &scratch);
    set_interface_geometry(gamma, shown, &scratch);
    set_exterior_geometry(grids, shown, window, &scratch);
    grids->has_geometry = true;
  }
  if (field->cell_count) {
    vtk_pack_doubles(&field->point_data[0], "u", field->point_count, shot->u);
    vtk_pack_vectors(&field->cell_data[0], "gradient", field->cell_count, shot->gradient);
    if (shot->current_density)
      vtk_pack_doubles(&field->cell_data[2], "current_density", field->cell_count, shot->current_density);
  }
  if (gamma->cell_count) vtk_pack_doubles(&gamma->cell_data[0], "phi", gamma->cell_count, shot->phi);
  if (exterior->cell_count) set_exterior_values(exterior, grids->exterior_samples, window, &scratch);
  return scratch.failed || grids->memory.failed ? fail_no_memory(err) : FEMBEM_OK;
}

void scene_grids_free(scene_grids *grids) {
  for (int part = 0; part < PART_COUNT; part++) vtk_grid_free(&grids->parts[part]);
  arena_free(&grids->memory);
}

static int by_time(const void *a, const void *b, void *context) {
  const double *times = context;
  const int i = *(const int *)a, j = *(const int *)b;
  return times[i] < times[j] ? -1 : times[i] > times[j] ? 1 : i - j;
}

void scene_grids_write_series(const scene_grids *grids, int count, const double *times, sink *out) {
  SCRATCH(scratch);
  int *order = ARRAY(&scratch, int, count);
  out->failed |= !order;
  if (!order) return;
  for (int k = 0; k < count; k++) order[k] = k;
  qsort_r(order, (size_t)count, sizeof *order, by_time, (void *)times);
  sink_text(out, "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"1.0\">\n <Collection>\n");
  for (int k = 0; k < count; k++) {
    if (k > 0 && times[order[k]] == times[order[k - 1]]) continue;
    for (int part = 0, listed = 0; part < PART_COUNT; part++) {
      if (grids->parts[part].cell_count == 0) continue;
      sink_text(out, "  <DataSet timestep=\"");
      sink_number(out, times[order[k]]);
      sink_printf(out, "\" part=\"%d\" name=\"%s\" file=\"%s-%d.vtu\"/>\n", listed++, vtk_part_names[part],
                  vtk_part_names[part], order[k]);
    }
  }
  sink_text(out, " </Collection>\n</VTKFile>\n");
}
