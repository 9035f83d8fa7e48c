#include "api/result/convergence_curves.h"

#include <string.h>

/* Changes smaller than this, against the largest value of the same unit, are rounding. */
static const double UNCHANGED = 1e-12;

static double largest_alike(const result_item *level, const result_item *item) {
  double largest = 0;
  FOR_CHILDREN(other, item_find(level, "values")) {
    if (item->unit && other->unit && strcmp(item->unit, other->unit) == 0)
      largest = fmax(largest, fabs(other->values[0]));
  }
  return largest;
}

/* False if the curve would show nothing. */
static bool fill_curve(const result_item *levels, const result_item *item, bool of_errors, convergence_curve *curve) {
  int count = 0;
  double size = 0, change = 0;
  curve->name = item->key;
  FOR_CHILDREN(level, levels) {
    if (count == CURVES_MOST_LEVELS) break;
    curve->value[count] = curve->error[count] =
        item_number(item_find(level, of_errors ? "errors" : "values"), item->key);
    size = fmax(size, fabs(curve->value[count++]));
  }
  if (of_errors) return true;
  for (int l = 0; l < count; l++) {
    curve->error[l] = l > 0 ? fabs(curve->value[l] - curve->value[l - 1]) / size : NAN;
    change = fmax(change, curve->error[l]);
  }
  return count == 1 || change * size > UNCHANGED * fmax(size, largest_alike(levels->last, item));
}

void curves_of(const job_result *result, convergence_curves *out) {
  const result_item *levels = item_find(item_find(&result->root, "convergence"), "levels");
  *out = (convergence_curves){.of_errors = item_first(item_find(item_first(levels), "errors")) != NULL};
  FOR_CHILDREN(level, levels) {
    if (out->level_count == CURVES_MOST_LEVELS) break;
    out->h[out->level_count] = item_number(level, "h");
    out->tau[out->level_count] = item_number(level, "tau");
    out->nodes[out->level_count++] = item_number(level, "nodes");
  }
  FOR_CHILDREN(item, item_find(item_first(levels), out->of_errors ? "errors" : "values")) {
    if (out->count < CURVES_MOST) out->count += fill_curve(levels, item, out->of_errors, &out->curves[out->count]);
  }
}
