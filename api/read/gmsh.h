/* Gmsh's MSH formats 2.2 and 4.1, as text or binary. */
#pragma once

#include "api/geometry/named_mesh.h"

/* `unit` is the length of the file's unit in metres. A message does not name the file. On failure *out is NULL. */
fembem_status gmsh_read(const char *bytes, size_t size, double unit, const run_control *control, named_mesh **out,
                        fembem_error *err);
