/* VTK's XML format for unstructured grids, with zlib blocks appended raw. */
#pragma once

#include <stdint.h>

#include "api/base/sink.h"
#include "solver/base/vec2.h"

/* An array as it stands in a file. It can be packed once and written into many. {0} is no array. */
typedef struct {
  const char *name, *type;
  int components;
  sink packed; /* `failed` shows a lack of memory */
} vtk_array;

/* Each replaces what the array held, and borrows the name. */
void vtk_pack_doubles(vtk_array *array, const char *name, int count, const double *values);
void vtk_pack_vectors(vtk_array *array, const char *name, int count, const vec2 *values);
void vtk_pack_integers(vtk_array *array, const char *name, int count, const int *values);

typedef enum { VTK_LINE = 3, VTK_TRIANGLE = 5, VTK_QUAD = 9 } vtk_cell;

enum { VTK_MOST_DATA = 3 };

typedef struct {
  int point_count, cell_count;
  vtk_array points, connectivity, offsets, types;
  vtk_array point_data[VTK_MOST_DATA], cell_data[VTK_MOST_DATA]; /* the first of each is the one shown */
} vtk_grid;

/* Points are written in multiples of `unit`. Cells are all of one kind, and list their corners one after the other. */
void vtk_grid_set_points(vtk_grid *grid, int count, const vec2 *points, double unit);
void vtk_grid_set_cells(vtk_grid *grid, vtk_cell kind, int count, const int *corners);
void vtk_grid_write(const vtk_grid *grid, double time, sink *out);
void vtk_grid_free(vtk_grid *grid);
