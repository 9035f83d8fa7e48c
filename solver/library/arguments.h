/* Checks of the public functions' arguments. An error's place is the argument's name. */
#pragma once

#include "solver/mesh/mesh.h"

#define REQUIRE(pointer, err) TRY((pointer) ? FEMBEM_OK : fail_at(err, FEMBEM_INVALID, #pointer, #pointer " is NULL"))

/* The count is not negative or absurd, and the array is there unless it is empty. */
fembem_status check_array(int count, const void *array, const char *name, fembem_error *err);
fembem_status check_between(int value, int least, int most, const char *name, fembem_error *err);
/* `things` ("regions") are what the index counts. */
fembem_status check_index(int index, int count, const char *things, const char *name, fembem_error *err);

/* Checks x and y of each point, and copies them into the pool. */
fembem_status copy_points(int count, const double *xy, const char *name, arena *pool, vec2 **out, fembem_error *err);
