#include "api/result/result.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "api/base/text.h"
#include "solver/base/numbers.h"

job_result *result_create(void) { return arena_owner_create(sizeof(job_result)); }

void result_free(job_result *result) {
  if (result) arena_free(&result->memory);
}

/* ---- Building ---- */

static result_item *append(job_result *result, result_item *parent, const char *key, item_kind kind) {
  result_item *item = parent ? ARRAY(&result->memory, result_item, 1) : NULL;
  if (!item) return NULL;
  item->kind = kind;
  item->key = key ? text_format(&result->memory, "%s", key) : NULL;
  *(parent->last ? &parent->last->next : &parent->first) = item;
  parent->last = item;
  return item;
}

static result_item *find_or_append(job_result *result, result_item *parent, const char *key, item_kind kind) {
  result_item *found = key ? item_find(parent, key) : NULL;
  return found ? found : append(result, parent, key, kind);
}

result_item *result_object(job_result *result, result_item *parent, const char *key) {
  return find_or_append(result, parent, key, ITEM_OBJECT);
}

result_item *result_new_object(job_result *result, result_item *parent, const char *key) {
  return append(result, parent, key, ITEM_OBJECT);
}

result_item *result_list(job_result *result, result_item *parent, const char *key) {
  return find_or_append(result, parent, key, ITEM_LIST);
}

result_item *result_text(job_result *result, result_item *parent, const char *key, const char *text) {
  result_item *item = append(result, parent, key, ITEM_TEXT);
  if (item && text) item->text = text_format(&result->memory, "%s", text);
  return item;
}

result_item *result_number(job_result *result, result_item *parent, const char *key, double value, const char *unit) {
  return result_array(result, parent, key, (item_shape){0, 0}, &value, unit);
}

result_item *result_array(job_result *result, result_item *parent, const char *key, item_shape shape,
                          const double *values, const char *unit) {
  const result_item shaped = {.shape = shape};
  const size_t count = (size_t)item_rows(&shaped) * item_width(&shaped);
  double *copy = ARRAY(&result->memory, double, count);
  result_item *item = copy ? append(result, parent, key, ITEM_NUMBERS) : NULL;
  if (!item) return NULL;
  for (size_t i = 0; i < count; i++) copy[i] = values ? values[i] : NAN;
  item->shape = shape;
  item->values = copy;
  item->unit = unit;
  return item;
}

void result_warn(job_result *result, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const int length = vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);

  char *sentence = ARRAY(&result->memory, char, length + 1);
  if (!sentence) return;
  va_start(arguments, format);
  vsnprintf(sentence, (size_t)length + 1, format, arguments);
  va_end(arguments);

  result_item *warnings = result_list(result, &result->root, "warnings");
  FOR_CHILDREN(warning, warnings) {
    if (strcmp(warning->text, sentence) == 0) return;
  }
  result_item *item = append(result, warnings, NULL, ITEM_TEXT);
  if (item) item->text = sentence;
}

/* ---- Reading ---- */

result_item *item_find(const result_item *parent, const char *key) {
  for (result_item *child = parent ? parent->first : NULL; child; child = child->next)
    if (child->key && strcmp(child->key, key) == 0) return child;
  return NULL;
}

double item_number(const result_item *parent, const char *key) {
  const result_item *item = item_find(parent, key);
  return item && item->kind == ITEM_NUMBERS ? item->values[0] : NAN;
}

const char *item_text(const result_item *parent, const char *key) {
  const result_item *item = item_find(parent, key);
  return item ? item->text : NULL;
}

double item_magnitude(const result_item *item, int row) {
  const double *values = item_row(item, row);
  return item_width(item) == 2 ? hypot(values[0], values[1]) : values[0];
}

/* These two count the series, and list them too if there is a list. */
static int series_of_owner(const char *group, const char *name, const result_item *owner, result_series *list,
                           int count) {
  for (result_item *item = owner ? owner->first : NULL; item; item = item->next) {
    if (!item->is_series) continue;
    if (list) list[count] = (result_series){group, name, owner, item};
    count++;
  }
  return count;
}

static int series_of_result(const job_result *result, result_series *list) {
  static const char *const groups[] = {"probes", "boundaries", "regions"};
  int count = 0;
  for (int g = 0; g < COUNT_OF(groups); g++) {
    FOR_CHILDREN(owner, item_find(&result->root, groups[g])) {
      count = series_of_owner(groups[g], owner->key, owner, list, count);
    }
  }
  return series_of_owner("exterior", NULL, item_find(&result->root, "exterior"), list, count);
}

int result_list_series(const job_result *result, arena *pool, result_series **out) {
  *out = ARRAY(pool, result_series, series_of_result(result, NULL));
  return *out ? series_of_result(result, *out) : 0;
}

const char *result_series_name(arena *pool, const result_series *series, int component) {
  const char *ending = item_width(series->item) == 1 || component < 0 ? "" : component == 0 ? ".x" : ".y";
  if (!series->owner) return text_format(pool, "%s.%s%s", series->group, series->item->key, ending);
  return text_format(pool, "%s.%s.%s%s", series->group, series->owner, series->item->key, ending);
}
