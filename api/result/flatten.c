/* A result as a flat list of named numbers. */
#include <math.h>

#include "api/base/text.h"
#include "api/result/result.h"
#include "solver/base/numbers.h"

typedef struct {
  arena *pool;
  result_scalars *list;
  int capacity;
} collector;

static void collect(collector *into, const char *name, const char *unit, double value) {
  result_scalars *list = into->list;
  if (list->count == into->capacity) {
    const int capacity = 2 * into->capacity + 64;
    result_scalar *items = arena_resize(into->pool, list->items, capacity, sizeof *items);
    if (!items) return;
    list->items = items;
    into->capacity = capacity;
  }
  list->items[list->count++] = (result_scalar){name, unit, value};
}

static void collect_last_values(collector *into, const job_result *result) {
  result_series *series;
  const int count = result_list_series(result, into->pool, &series);
  for (int s = 0; s < count; s++) {
    const result_item *item = series[s].item;
    const double *last = item_row(item, item_rows(item) - 1);
    for (int c = 0; c < item_width(item); c++)
      collect(into, result_series_name(into->pool, &series[s], c), item->unit, last[c]);
  }
}

/* A matrix's entries go by the names of their conductors. */
static void collect_matrix(collector *into, const char *path, const result_item *matrix,
                           const result_item *conductors) {
  const double *entry = matrix->values;
  FOR_CHILDREN(row, conductors) {
    FOR_CHILDREN(column, conductors) {
      collect(into, text_format(into->pool, "%s.%s.%s", path, row->text, column->text), matrix->unit, *entry++);
    }
  }
}

/* Of a list with a number for each snapshot, such as a peak, the largest. */
static double largest(const result_item *list) {
  double most = NAN;
  for (int i = 0; i < item_rows(list); i++) most = fmax(most, list->values[i]);
  return most;
}

static void collect_object(collector *into, const char *path, const result_item *object) {
  const result_item *conductors = item_find(object, "conductors");
  FOR_CHILDREN(item, object) {
    if (item->is_series) continue;
    const char *name = text_format(into->pool, "%s.%s", path, item->key);
    if (item->kind == ITEM_OBJECT) collect_object(into, name, item);
    if (item->kind != ITEM_NUMBERS) continue;
    if (item->shape.columns == 0)
      collect(into, name, item->unit, largest(item));
    else if (conductors)
      collect_matrix(into, name, item, conductors);
  }
}

fembem_status result_flatten(const job_result *result, scalar_choice choice, arena *pool, result_scalars *out,
                             fembem_error *err) {
  static const char *const others[] = {"regions", "statistics", "capacitance", "transmission_line",
                                       "errors",  "estimate",   "mesh"};
  *out = (result_scalars){0};
  collector into = {.pool = pool, .list = out};
  collect_last_values(&into, result);
  for (int i = 0; choice == SCALARS_ALL && i < COUNT_OF(others); i++)
    collect_object(&into, others[i], item_find(&result->root, others[i]));
  return pool->failed ? fail_no_memory(err) : FEMBEM_OK;
}
