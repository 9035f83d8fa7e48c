/* A result: a tree shaped like result.json, whose leaves are text or arrays of numbers with a unit. Every form that a
 * result takes (JSON, CSV, a summary, a sweep's row) is a walk over this tree. */
#pragma once

#include "solver/base/arena.h"
#include "solver/base/error.h"

typedef enum { ITEM_OBJECT, ITEM_LIST, ITEM_TEXT, ITEM_NUMBERS } item_kind;

/* Of an array: {0, 0} is one number, {n, 0} a list of n, and {n, m} a list of n lists of m. */
typedef struct {
  int rows, columns;
} item_shape;

typedef struct result_item {
  item_kind kind;
  const char *key;                         /* NULL in a list */
  struct result_item *first, *last, *next; /* its children, and its next sibling */
  const char *text;
  item_shape shape;
  double *values;   /* row by row; NaN is written as null */
  const char *unit; /* or NULL */
  bool is_series;   /* a row for each time */
  double noise;     /* a value below this is a 0 with rounding errors */
} result_item;

typedef struct {
  arena memory;
  result_item root;
} job_result;

job_result *result_create(void);                                                 /* NULL if there is no memory */
void result_free(job_result *result);                                            /* NULL is fine. */
static inline void result_release(job_result **result) { result_free(*result); } /* for SCOPED */

/* ---- Building ----
 * Each appends a child and returns it. Keys and text are copied; a unit is borrowed for good. Without memory they
 * return NULL and set result->memory.failed, and a NULL parent gives a NULL child, so that one check at the end will
 * do. */

/* These two return the child that has this key already, if there is one. */
result_item *result_object(job_result *result, result_item *parent, const char *key);
result_item *result_list(job_result *result, result_item *parent, const char *key);

/* For a key that is known to be new: no search, which matters among thousands of probes. */
result_item *result_new_object(job_result *result, result_item *parent, const char *key);

/* Text that is NULL is written as null. */
result_item *result_text(job_result *result, result_item *parent, const char *key, const char *text);
result_item *result_number(job_result *result, result_item *parent, const char *key, double value, const char *unit);
/* Copies values, or fills the array with NaN if they are NULL. */
result_item *result_array(job_result *result, result_item *parent, const char *key, item_shape shape,
                          const double *values, const char *unit);

/* Adds a sentence to `warnings`, unless it is there already. */
void result_warn(job_result *result, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* ---- Reading ---- */

#define FOR_CHILDREN(child, parent)                                                                                    \
  for (const result_item *child = item_first(parent); child; child = child->next) /* NOLINT(*-macro-parentheses) */

/* A NULL parent has no children. */
static inline const result_item *item_first(const result_item *parent) { return parent ? parent->first : NULL; }
result_item *item_find(const result_item *parent, const char *key);
/* The first number of that child, or NaN. */
double item_number(const result_item *parent, const char *key);
/* The text of that child, or NULL. */
const char *item_text(const result_item *parent, const char *key);

static inline int item_rows(const result_item *item) { return item->shape.rows > 0 ? item->shape.rows : 1; }
static inline int item_width(const result_item *item) { return item->shape.columns > 0 ? item->shape.columns : 1; }
static inline double *item_row(const result_item *item, int row) {
  return item->values + (size_t)row * item_width(item);
}
/* A row's number, or the length of its vector. */
double item_magnitude(const result_item *item, int row);

/* A series and where it stands: "probes", "gap" and the item `u`. Those of "exterior" have no owner. */
typedef struct {
  const char *group, *owner;
  const result_item *parent;
  result_item *item;
} result_series;

/* All series in the order of result.json. The list belongs to pool; without memory it is empty. */
int result_list_series(const job_result *result, arena *pool, result_series **out);
/* "probes.gap.u", or for a component of a vector "probes.gap.gradient.x". A component of −1 names the whole. */
const char *result_series_name(arena *pool, const result_series *series, int component);

/* One number of a result, under a name like "regions.bar.loss", "probes.p.field.x" or "capacitance.maxwell.a.b". */
typedef struct {
  const char *name, *unit; /* the unit may be NULL */
  double value;
} result_scalar;

typedef struct {
  int count;
  result_scalar *items;
} result_scalars;

typedef enum {
  SCALARS_OF_SERIES, /* each series' last value */
  SCALARS_ALL        /* and mesh size, statistics, peaks, matrices, line parameters, errors and the estimate */
} scalar_choice;

/* The list and its names belong to pool, and outlive the result. */
fembem_status result_flatten(const job_result *result, scalar_choice choice, arena *pool, result_scalars *out,
                             fembem_error *err);
