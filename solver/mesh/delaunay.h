/* Quality triangles for any layout. */
#pragma once

#include "solver/geometry/layout.h"

typedef struct {
  double size; /* the longest edge, or 0 */
  /* As few edges as the shapes and sizes allow, for adaptive refinement to go on from. Otherwise circles get twice the
   * sides, and the mesh is graded to small shapes and to the corners and tips of electrodes. */
  bool coarse;
} mesh_wish;

/* The same layout and wish give the same mesh. On failure *out is NULL. */
fembem_status mesh_generate(const layout *l, mesh_wish wish, const run_control *control, fembem_mesh **out,
                            fembem_error *err);
