/* summary.txt: what an engineer looks for first, on about one screen however large the job is. */
#include <math.h>

#include "api/base/text.h"
#include "api/result/convergence_table.h"
#include "api/result/files.h"
#include "api/result/format.h"
#include "solver/base/numbers.h"

enum { MOST_ROWS = 12, MOST_CONDUCTORS = 6 };

typedef struct {
  const result_item *root;
  arena *pool;
  sink *out;
} summary;

static const char *keep(const summary *page, quantity_text text) { return text_format(page->pool, "%s", text.text); }

/* "peak_field" as "peak field". */
static const char *in_words(const summary *page, const char *key) {
  char *words = ARRAY(page->pool, char, strlen(key) + 1);
  if (!words) return "";
  for (int i = 0; key[i]; i++) words[i] = key[i] == '_' ? ' ' : key[i];
  return words;
}

static double without_noise(double value, const result_item *item) { return fabs(value) <= item->noise ? 0 : value; }

static void write_table(const summary *page, const char *title, const text_table *table, int left_out) {
  if (table->rows == 0) return;
  sink_printf(page->out, "\n%s\n", title);
  table_write(table, page->out);
  if (left_out > 0) sink_printf(page->out, "  and %d more in result.json\n", left_out);
}

/* ---- What was solved ---- */

static void write_heading(const summary *page) {
  const result_item *times = item_find(page->root, "times"), *method = item_find(page->root, "method");
  const char *name = item_text(page->root, "name"), *regime = item_text(method, "regime");
  const int steps = item_rows(times) - 1;
  sink_plain(page->out, name);
  sink_printf(page->out, "%s%s, ", name[0] ? ": " : "", item_text(page->root, "physics"));
  if (steps > 0)
    sink_printf(page->out, "%s %s step%s to %s", format_count(steps).text, item_text(method, "scheme"),
                steps == 1 ? "" : "s", format_quantity(times->values[steps], "s").text);
  else
    sink_printf(page->out, "steady%s", regime && strcmp(regime, "resistive") == 0 ? " current flow" : "");
  sink_printf(page->out, ", solved in %.2f s\n", item_number(item_find(page->root, "timing"), "total"));

  const result_item *mesh = item_find(page->root, "mesh"), *estimate = item_find(page->root, "estimate");
  sink_printf(page->out, "%s nodes, %s triangles, %s boundary elements", format_count(item_number(mesh, "nodes")).text,
              format_count(item_number(mesh, "triangles")).text,
              format_count(item_number(mesh, "interface_elements")).text);
  if (estimate) sink_printf(page->out, "; estimated error %.1e", item_number(estimate, "relative_error"));
  sink_text(page->out, "\n");
}

/* ---- Matrices and single numbers ---- */

static void write_matrix(const summary *page, const char *title, const result_item *owner, const char *key) {
  const result_item *matrix = item_find(owner, key);
  if (!matrix) return;
  text_table table = {0};
  int i = 0;
  FOR_CHILDREN(conductor, item_find(owner, "conductors")) {
    if (i == MOST_CONDUCTORS) break;
    table_set(&table, 0, i + 1, conductor->text);
    table_set(&table, i + 1, 0, conductor->text);
    for (int j = 0; j < matrix->shape.rows && j < MOST_CONDUCTORS; j++)
      table_set(&table, i + 1, j + 1,
                keep(page, format_quantity(without_noise(item_row(matrix, i)[j], matrix), matrix->unit)));
    i++;
  }
  write_table(page, title, &table, matrix->shape.rows - i);
}

/* Every single number of an object, and every matrix with one entry. */
static void write_numbers(const summary *page, const char *title, const char *key) {
  text_table table = {0};
  FOR_CHILDREN(item, item_find(page->root, key)) {
    const bool repeats_impedance = strcmp(item->key, "characteristic_impedance") == 0;
    if (item->kind != ITEM_NUMBERS || item_rows(item) > 1 || repeats_impedance) continue;
    const int row = table.rows;
    const bool is_ratio = item->unit && strcmp(item->unit, "1") == 0;
    table_set(&table, row, 0, item->unit ? in_words(page, item->key) : item->key);
    table_set(&table, row, 1,
              is_ratio ? text_format(page->pool, "%#.4g", item->values[0])
                       : keep(page, format_quantity(item->values[0], item->unit)));
  }
  write_table(page, title, &table, 0);
}

/* Two conductors whose charges cancel have one capacitance. */
static bool is_one_capacitor(const result_item *maxwell) {
  const double *c = maxwell->values;
  return maxwell->shape.rows == 2 && fabs(c[0] + c[1]) + fabs(c[2] + c[3]) <= 1e-6 * fabs(c[0]);
}

static void write_capacitance(const summary *page) {
  const result_item *capacitance = item_find(page->root, "capacitance");
  const result_item *line = item_find(page->root, "transmission_line");
  const result_item *maxwell = item_find(capacitance, "maxwell");
  write_numbers(page, "Transmission line", "transmission_line");
  if (!maxwell || item_find(line, "impedance")) return;

  if (is_one_capacitor(maxwell)) {
    const result_item *first = item_first(item_find(capacitance, "conductors"));
    sink_text(page->out, "\nCapacitance between ");
    sink_plain(page->out, text_format(page->pool, "%s and %s", first->text, first->next->text));
    sink_printf(page->out, ": %s\n", format_quantity(maxwell->values[0], maxwell->unit).text);
  } else {
    write_matrix(page, "Maxwell capacitance matrix", line ? line : capacitance, line ? "capacitance" : "maxwell");
    write_matrix(page, "Inductance matrix", line, "inductance");
  }
}

/* ---- Series ---- */

/* Leaves out geometry, and what a physics has a better quantity for. */
static bool is_worth_showing(const result_item *owner, const result_item *item) {
  if (strcmp(item->key, "gradient") == 0) return !item_find(owner, "field") && !item_find(owner, "flux_density");
  if (strcmp(item->key, "mean") == 0) return !item_find(owner, "energy");
  return item->is_series || (strncmp(item->key, "peak_", 5) == 0 && strcmp(item->key, "peak_point") != 0);
}

/* The last row of a series; of peaks, which have a row for each snapshot, the largest. */
static int shown_row(const result_item *item) {
  int row = item_rows(item) - 1;
  for (int i = 0; !item->is_series && i < item_rows(item); i++)
    if (item->values[i] > item->values[row]) row = i;
  return row;
}

static const char *value_cell(const summary *page, const result_item *item) {
  const double *row = item_row(item, shown_row(item));
  if (item_width(item) == 1) return keep(page, format_quantity(without_noise(row[0], item), item->unit));
  return keep(page, format_vector((double[]){without_noise(row[0], item), without_noise(row[1], item)}, item->unit));
}

/* Loss, current and the like earn a column only if they are not 0 for all. */
static bool earns_column(const result_item *owner, const result_item *item) {
  const bool is_main = strcmp(item->key, "u") == 0 || strcmp(item->key, "value") == 0;
  return is_worth_showing(owner, item) && (is_main || fabs(item_magnitude(item, shown_row(item))) > item->noise);
}

/* A row for `first` and up to `most` − 1 of its next siblings. */
static void write_owners(const summary *page, const char *title, const result_item *first, int most, int count) {
  const char *keys[TABLE_MOST_COLUMNS] = {NULL};
  const bool transient = item_rows(item_find(page->root, "times")) > 1;
  text_table table = {0};
  int rows = 0, columns = 1;
  for (const result_item *owner = first; owner && rows < most; owner = owner->next, rows++) {
    FOR_CHILDREN(item, owner) {
      int c = 1;
      while (c < columns && strcmp(keys[c], item->key) != 0) c++;
      if (c < columns || c == TABLE_MOST_COLUMNS || !earns_column(owner, item)) continue;
      keys[columns++] = item->key;
      table_set(&table, 0, c, transient && !item->is_series ? "peak in snapshots" : in_words(page, item->key));
    }
  }
  const result_item *owner = first;
  for (int r = 1; r <= rows && columns > 1; r++, owner = owner->next) {
    table_set(&table, r, 0, owner->key);
    for (int c = 1; c < columns; c++) {
      const result_item *item = item_find(owner, keys[c]);
      table_set(&table, r, c, item ? value_cell(page, item) : "-");
    }
  }
  write_table(page, text_format(page->pool, "%s%s", title, transient ? " at the end" : ""), &table, count - rows);
}

static void write_group(const summary *page, const char *title, const char *key) {
  const result_item *group = item_find(page->root, key);
  int count = 0;
  FOR_CHILDREN(owner, group) { count++; }
  write_owners(page, title, item_first(group), MOST_ROWS, count);
}

static void add_statistics_row(const summary *page, text_table *table, const result_series *series,
                               const result_item *entry) {
  const int row = table->rows > 0 ? table->rows : 1;
  table_set(table, row, 0, text_format(page->pool, "%s %s", series->owner, in_words(page, series->item->key)));
  int column = 1;
  FOR_CHILDREN(number, entry) {
    table_set(table, 0, column, number->key);
    table_set(table, row, column++,
              keep(page, format_quantity(without_noise(number->values[0], series->item), number->unit)));
  }
}

/* Regions come first, since their losses and forces are what statistics are asked for. */
static void write_statistics(const summary *page, const job_result *result) {
  static const char *const groups[] = {"regions", "boundaries", "probes"};
  const result_item *statistics = item_find(page->root, "statistics");
  if (!statistics) return;
  result_series *series;
  const int count = result_list_series(result, page->pool, &series);
  text_table table = {0};
  int left_out = 0;
  for (int g = 0; g < COUNT_OF(groups); g++)
    for (const result_series *s = series; s < series + count; s++) {
      if (strcmp(s->group, groups[g]) != 0 || !is_worth_showing(s->parent, s->item)) continue;
      if (table.rows > MOST_ROWS) {
        left_out++;
        continue;
      }
      const result_item *entry = item_find(item_find(item_find(statistics, s->group), s->owner), s->item->key);
      if (item_number(entry, "rms") > s->item->noise) add_statistics_row(page, &table, s, entry);
    }
  write_table(page, "Statistics", &table, left_out);
}

void result_write_summary(const job_result *result, sink *out) {
  SCRATCH(scratch);
  const summary page = {&result->root, &scratch, out};
  write_heading(&page);
  write_capacitance(&page);
  write_statistics(&page, result);
  write_group(&page, "Boundaries", "boundaries");
  write_group(&page, "Regions", "regions");
  write_group(&page, "Probes", "probes");
  write_owners(&page, "Free space", item_find(page.root, "exterior"), 1, 0);
  if (item_find(page.root, "convergence"))
    convergence_summary(result, out);
  else
    write_numbers(&page, "Errors", "errors");

  const result_item *warnings = item_find(page.root, "warnings");
  if (item_first(warnings)) sink_text(out, "\n");
  FOR_CHILDREN(warning, warnings) { write_wrapped(out, "warning: ", warning->text); }
  out->failed |= scratch.failed;
}
