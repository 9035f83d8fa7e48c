#include "solver/library/arguments.h"

#include <limits.h>

/* So that a few numbers for each item can still be counted by an int. */
enum { MOST_ITEMS = INT_MAX / 8 };

fembem_status check_array(int count, const void *array, const char *name, fembem_error *err) {
  if (count < 0) return fail_at(err, FEMBEM_INVALID, name, "the count of %s is negative: %d", name, count);
  if (count > MOST_ITEMS)
    return fail_at(err, FEMBEM_LIMIT, name, "%d %s are more than the limit of %d", count, name, MOST_ITEMS);
  return count == 0 || array ? FEMBEM_OK : fail_at(err, FEMBEM_INVALID, name, "%s is NULL", name);
}

fembem_status check_between(int value, int least, int most, const char *name, fembem_error *err) {
  if (value >= least && value <= most) return FEMBEM_OK;
  return fail_at(err, FEMBEM_INVALID, name, "%s is %d; it must be from %d to %d", name, value, least, most);
}

fembem_status check_index(int index, int count, const char *things, const char *name, fembem_error *err) {
  if (index >= 0 && index < count) return FEMBEM_OK;
  return fail_at(err, FEMBEM_INVALID, name, "%s is %d, but the number of %s is %d, and they count from 0", name, index,
                 things, count);
}

fembem_status copy_points(int count, const double *xy, const char *name, arena *pool, vec2 **out, fembem_error *err) {
  TRY(check_array(count, xy, name, err));
  for (int i = 0; i < count; i++)
    if (!point_is_in_range((vec2){xy[2 * i], xy[2 * i + 1]}))
      return fail_at(err, FEMBEM_INVALID, name, "%s[%d] has a coordinate that is not a number, or is beyond %g", name,
                     i, MESH_RANGE);
  vec2 *points = ARRAY(pool, vec2, count);
  if (!points) return fail_no_memory(err);
  for (int i = 0; i < count; i++) points[i] = (vec2){xy[2 * i], xy[2 * i + 1]};
  *out = points;
  return FEMBEM_OK;
}
