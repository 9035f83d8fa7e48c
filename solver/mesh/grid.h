/* Meshes of equal squares, each cut from its lower left to its upper right corner. */
#pragma once

#include "solver/geometry/layout.h"

/* Refuses a figure whose outline does not follow the edges of the grid of this size, which is laid from the lower left
 * corner of the drawing. */
fembem_status grid_check_figure(const figure *f, vec2 origin, double size, double tolerance, fembem_error *err);

/* For the layout of a drawing whose figures passed that check, with this size or a whole multiple of it. Nodes are
 * numbered row by row. */
fembem_status mesh_from_grid(const layout *l, double size, const run_control *control, fembem_mesh **out,
                             fembem_error *err);
